"""A bot on matrix-nio that joins the rooms it is invited to, and repeats what people say.

It has no code for cross-signing, which the operator does. MATRIX names the folder in which the
token's Secret is mounted, and STORE a folder that outlives the Pod.
"""

import asyncio
import logging
import os
from pathlib import Path

import nio

log = logging.getLogger("bot")


def read_secret():
    folder = Path(os.environ["MATRIX"])
    keys = ("homeserverUrl", "userId", "deviceId", "accessToken")
    return [(folder / key).read_text() for key in keys]


async def serve(url, user_id, device_id, token):
    # nio keeps one store for each device, so a new deviceId starts with new keys.
    config = nio.AsyncClientConfig(encryption_enabled=True, store_sync_tokens=True)
    client = nio.AsyncClient(url, user_id, store_path=os.environ["STORE"], config=config)
    client.restore_login(user_id, device_id, token)
    # A rotation can bring the device back without its keys. Publishing the same ones again lets
    # the other clients go on as before.
    client.olm.account.shared = False

    async def join(room, event):
        if event.state_key == user_id and event.membership == "invite":
            await client.join(room.room_id)

    async def answer(room, event):
        if event.sender != user_id:
            content = {"msgtype": "m.notice", "body": f"You said: {event.body}"}
            await client.room_send(
                room.room_id, "m.room.message", content, ignore_unverified_devices=True
            )

    async def pause(error):
        log.warning("%s", error)
        await asyncio.sleep(5)

    client.add_event_callback(join, nio.InviteMemberEvent)
    client.add_event_callback(answer, nio.RoomMessageText)
    client.add_response_callback(pause, nio.ErrorResponse)
    try:
        if isinstance(reply := await client.keys_upload(), nio.ErrorResponse):
            await pause(reply)
        else:
            log.info("Published keys for %s", device_id)
        await client.sync_forever(timeout=30_000, full_state=True)
    finally:
        await client.close()


async def main():
    """Starts anew whenever the kubelet has refreshed the Secret's files."""
    while True:
        secret = read_secret()
        session = asyncio.create_task(serve(*secret))
        while read_secret() == secret and not session.done():
            await asyncio.wait([session], timeout=1)
        if session.done():
            return session.result()
        session.cancel()
        await asyncio.wait([session])


logging.basicConfig(format="%(asctime)s %(message)s")
log.setLevel(logging.INFO)
asyncio.run(main())
