package dev.matrixops.synapse;

/** Carries a {@link SynapseFailure}. It has no cause, as one could quote a reply or an address. */
public final class SynapseException extends RuntimeException {
  private final SynapseFailure failure;

  public SynapseException(SynapseFailure failure) {
    super(failure.message(), null, false, false);
    this.failure = failure;
  }

  static SynapseException unexpectedReply() {
    return new SynapseException(
        new SynapseFailure.NotAdminApi(
            "The reply is not what Synapse sends. Point the URL at Synapse's main process."));
  }

  public SynapseFailure failure() {
    return failure;
  }

  /** Whether Synapse refused with this HTTP status. */
  public boolean refused(int status) {
    return failure instanceof SynapseFailure.Refused refused && refused.status() == status;
  }

  /** Whether Synapse sent this Matrix error code. */
  public boolean has(String errcode) {
    return (failure instanceof SynapseFailure.Refused refused && refused.errcode().equals(errcode))
        || (failure instanceof SynapseFailure.Unauthorized denied
            && denied.errcode().equals(errcode));
  }
}
