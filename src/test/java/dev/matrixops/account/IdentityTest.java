package dev.matrixops.account;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentityTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          email  | Bot@Example.ORG          | bot@example.org
          email  | '  bot@example.org '     | bot@example.org
          email  | Straße@Ex.ORG            | strasse@ex.org
          email  | bot@STRAßE.example       | bot@straße.example
          email  | ΟΔΟΣ@example.org         | οδοσ@example.org
          email  | ıI@example.org           | ıi@example.org
          email  | a+b/c@example.org        | a+b/c@example.org
          msisdn | +44 7700 900123          | 447700900123
          msisdn | +1 (202) 555-0100        | 12025550100
          msisdn | 44–7700.900123           | 447700900123
          msisdn | \u202A+44\u00A07700900123\u202C | 447700900123
          """)
  void anAddressAsTypedBecomesWhatSynapseStores(String medium, String typed, String stored) {
    assertThat(new Identity.Address(medium, typed).parse())
        .contains(new Identity.Address(medium, stored));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          email  | example.org
          email  | a@b@example.org
          email  | Bot <bot@example.org>
          email  | <bot@example.org>
          email  | mailto:bot@example.org
          email  | bot@
          msisdn | 07700 900123
          msisdn | 0044 7700 900123
          msisdn | +44 (0)7700 900123
          msisdn | (202) 555-0100
          msisdn | 44+7700900123
          msisdn | +4477009001234567
          """)
  void whatIsMalformedOrAmbiguousIsNotGuessedAt(String medium, String typed) {
    assertThat(new Identity.Address(medium, typed).parse()).isEmpty();
  }
}
