package dev.matrixops.directory;

import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.ResultCode;
import dev.matrixops.api.Reason;
import dev.matrixops.http.Outages;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** Says what to do about a failure. The library's messages hold addresses, so none is quoted. */
final class LdapFailures {
  private static final String GIVE_RIGHTS = "Check spec.ldap.bindDn, and let that account read it.";

  private LdapFailures() {}

  static RefusedException ofConnecting(LDAPException error) {
    return switch (error.getResultCode().intValue()) {
      case ResultCode.INVALID_CREDENTIALS_INT_VALUE,
          ResultCode.INVALID_DN_SYNTAX_INT_VALUE,
          ResultCode.NO_SUCH_OBJECT_INT_VALUE,
          ResultCode.INAPPROPRIATE_AUTHENTICATION_INT_VALUE,
          ResultCode.UNWILLING_TO_PERFORM_INT_VALUE,
          ResultCode.CONSTRAINT_VIOLATION_INT_VALUE ->
          refusal(
              Reason.UNAUTHORIZED,
              "The LDAP server refuses the bind ("
                  + error.getResultCode().getName()
                  + "). Check spec.ldap.bindDn, the password in its Secret, and that the account is"
                  + " not locked.");
      default -> ofAny(error);
    };
  }

  /** {@code field} is the part of the spec that describes the search. */
  static RefusedException ofSearching(LDAPException error, String field) {
    return switch (error.getResultCode().intValue()) {
      case ResultCode.NO_SUCH_OBJECT_INT_VALUE, ResultCode.INVALID_DN_SYNTAX_INT_VALUE ->
          refusal(
              Reason.INVALID_SPEC,
              field
                  + ".base does not exist, or the bind account may not see it. Correct it, or the"
                  + " account's rights.");
      case ResultCode.FILTER_ERROR_INT_VALUE ->
          refusal(
              Reason.INVALID_SPEC,
              field + ".filter is no LDAP filter. Write it like (objectClass=inetOrgPerson).");
      case ResultCode.SIZE_LIMIT_EXCEEDED_INT_VALUE,
          ResultCode.ADMIN_LIMIT_EXCEEDED_INT_VALUE,
          ResultCode.TIME_LIMIT_EXCEEDED_INT_VALUE ->
          Directories.incomplete(
              "The LDAP server cut the search of "
                  + field
                  + " short ("
                  + error.getResultCode().getName()
                  + ").",
              "Raise that limit for the bind account.");
      case ResultCode.REFERRAL_INT_VALUE ->
          Directories.incomplete(
              "The LDAP server refers all or part of " + field + " to another server.",
              "Choose a base or a server that holds all of it.");
      // Active Directory answers an anonymous search with an operations error.
      case ResultCode.INSUFFICIENT_ACCESS_RIGHTS_INT_VALUE,
          ResultCode.OPERATIONS_ERROR_INT_VALUE,
          ResultCode.INAPPROPRIATE_AUTHENTICATION_INT_VALUE,
          ResultCode.UNWILLING_TO_PERFORM_INT_VALUE ->
          refusal(
              Reason.UNAUTHORIZED,
              "The LDAP server refuses the search of "
                  + field
                  + " ("
                  + error.getResultCode().getName()
                  + "). "
                  + GIVE_RIGHTS);
      default -> ofAny(error);
    };
  }

  private static RefusedException ofAny(LDAPException error) {
    ResultCode code = error.getResultCode();
    if (code.equals(ResultCode.CONFIDENTIALITY_REQUIRED)
        || code.equals(ResultCode.STRONG_AUTH_REQUIRED)) {
      return refusal(
          Reason.UNAUTHORIZED, "The LDAP server demands TLS. Use ldaps://, or add startTls: true.");
    }
    if (!code.isClientSideResultCode()) {
      return Directories.unreachable(
          "The LDAP server answered: " + code.getName() + ". Its log says why.");
    }
    // The library wraps a failure of TLS in a general one.
    List<Throwable> chain =
        Stream.<Throwable>iterate(error, Objects::nonNull, Throwable::getCause).toList();
    Throwable cause =
        Stream.of(SSLException.class, IOException.class)
            .flatMap(type -> chain.stream().filter(type::isInstance))
            .findFirst()
            .orElse(error);
    if (code.equals(ResultCode.TIMEOUT)) {
      cause = new InterruptedIOException();
    }
    return Directories.unreachable(Outages.explain(cause, "the LDAP server", "ldap://"));
  }

  private static RefusedException refusal(Reason reason, String message) {
    return new Refusal(reason, message).raise();
  }
}
