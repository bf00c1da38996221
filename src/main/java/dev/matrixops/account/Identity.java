package dev.matrixops.account;

import com.ibm.icu.lang.UCharacter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Something that at most one account has, and by which a person can log in to it. */
public sealed interface Identity {
  /** The spec field that lists identities of this kind. */
  Field field();

  /** The form in which identities are compared and looked up. */
  Identity canonical();

  default boolean isPhoneNumber() {
    return this instanceof Address address && !address.medium().equals(Address.EMAIL);
  }

  /**
   * An email address or a phone number.
   *
   * @param exact whether it has letters such as ß, and is to stay apart from the address that
   *     Synapse would fold it into
   */
  record Address(String medium, String address, boolean exact) implements Identity {
    public static final String EMAIL = "email";
    public static final String MSISDN = "msisdn";

    private static final Pattern ONE_EMAIL =
        Pattern.compile("[^@<>:\\p{Z}\\p{Cc}]+@[^@<>,;\\p{Z}\\p{Cc}]+");
    private static final Pattern PHONE_PUNCTUATION =
        Pattern.compile("[\\s\\p{Z}\\p{Pd}\\p{Cf}().]");
    private static final Pattern INTERNATIONAL = Pattern.compile("\\+?([1-9][0-9]{4,14})");

    public Address(String medium, String address) {
      this(medium, address, false);
    }

    /** An email as MAS has it, which ignores its case and changes no letter. */
    public static Address spelled(String email) {
      Address plain = new Address(EMAIL, email);
      return new Address(EMAIL, email, !plain.lowerCase().equals(plain.folded().address()));
    }

    /** The form in which Synapse stores it. */
    public Address folded() {
      return parse().orElseGet(() -> new Address(medium, address));
    }

    /** The folded form, or nothing for a value that is malformed or could mean two things. */
    public Optional<Address> parse() {
      String text = PlainText.strip(address);
      if (medium.equals(EMAIL) && ONE_EMAIL.matcher(text).matches()) {
        // Synapse case-folds the local part, but only lower-cases the domain. The JDK would
        // differ from Python there about which sigma ends a word.
        int at = text.indexOf('@');
        return Optional.of(
            new Address(
                medium,
                UCharacter.foldCase(text.substring(0, at), true)
                    + UCharacter.toLowerCase(Locale.ROOT, text.substring(at))));
      }
      // The 0 of "+44 (0)20" is dialled only at home; in other countries a 0 there is part of the
      // number.
      Matcher number = INTERNATIONAL.matcher(PHONE_PUNCTUATION.matcher(text).replaceAll(""));
      if (medium.equals(MSISDN)
          && !text.contains("(0")
          && !text.startsWith("(")
          && number.matches()) {
        return Optional.of(new Address(medium, number.group(1)));
      }
      return Optional.empty();
    }

    @Override
    public Address canonical() {
      return exact ? new Address(medium, lowerCase(), true) : folded();
    }

    private String lowerCase() {
      return UCharacter.toLowerCase(Locale.ROOT, PlainText.strip(address));
    }

    @Override
    public Field field() {
      return Field.THREEPIDS;
    }

    @Override
    public String toString() {
      return medium + ":" + address;
    }
  }

  /** A link to a single sign-on provider. */
  record ExternalId(String provider, String id) implements Identity {
    /** The IDs that its provider can mean, given the human name of each provider by its ID. */
    public List<String> providerIds(Map<String, String> names) {
      return names.containsKey(provider)
          ? List.of(provider)
          : names.keySet().stream().filter(key -> provider.equals(names.get(key))).toList();
    }

    @Override
    public ExternalId canonical() {
      return new ExternalId(PlainText.strip(provider), PlainText.strip(id));
    }

    @Override
    public Field field() {
      return Field.EXTERNAL_IDS;
    }

    @Override
    public String toString() {
      return provider + "=" + id;
    }
  }
}
