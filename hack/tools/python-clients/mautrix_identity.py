"""Cross-signs a new device with mautrix, from a recovery key or with a new identity.

It reads url, token and perhaps recoveryKey as JSON, and prints the keys that it then holds.
"""

import asyncio
import json
import sys

from mautrix.client import Client
from mautrix.client.state_store import MemoryStateStore
from mautrix.crypto import MemoryCryptoStore, OlmMachine
from unpaddedbase64 import encode_base64


async def main(request):
    client = Client(base_url=request["url"], token=request["token"], state_store=MemoryStateStore())
    try:
        me = await client.whoami()
        client.mxid, client.device_id = me.user_id, me.device_id
        machine = OlmMachine(client, MemoryCryptoStore(me.user_id, "pickle"), client.state_store)
        await machine.load()
        await machine.share_keys()

        recovery_key = request.get("recoveryKey")
        if recovery_key:
            await machine.verify_with_recovery_key(recovery_key)
        else:
            recovery_key = await machine.generate_recovery_key()

        key_id, description = await machine.ssss.get_default_key_data()
        key = description.verify_recovery_key(key_id, recovery_key)
        seeds = await machine._fetch_cross_signing_keys_from_ssss(key)
        return {
            "recoveryKey": recovery_key,
            "masterKey": seeds.to_keys().public_keys.master_key,
            "privateKeys": [encode_base64(seed) for seed in seeds],
        }
    finally:
        await client.api.session.close()


print(json.dumps(asyncio.run(main(json.load(sys.stdin)))))
