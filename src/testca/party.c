/* Parties, the usual hierarchy of them, and their records of revocation. */
#include "base/bytes.h"
#include "crypto/key.h"
#include "crypto/provider.h"
#include "testca/encode.h"

#include <openssl/pem.h>

static void
clear_record (gpointer record)
{
  g_bytes_unref (((DdcTestRevocation *)record)->serial);
}

GArray *
ddc_test_records_new (void)
{
  GArray *records = g_array_new (FALSE, FALSE, sizeof (DdcTestRevocation));

  g_array_set_clear_func (records, clear_record);
  return records;
}

DdcTestParty *
ddc_test_party_new (DdcTestParty *issuer, EVP_PKEY *key, GBytes *certificate)
{
  ddc_crypto_init ();

  const guint8 *der = ddc_bytes_data (certificate);
  g_autoptr (X509) x509 = d2i_X509 (NULL, &der, (long)g_bytes_get_size (certificate));
  const DdcKeyFamily *family = x509 != NULL ? ddc_key_family (X509_get_X509_PUBKEY (x509)) : NULL;
  if (family == NULL || EVP_PKEY_up_ref (key) != 1)
    return NULL;

  const ASN1_INTEGER *serial = X509_get0_serialNumber (x509);
  DdcTestParty *party = g_atomic_rc_box_new0 (DdcTestParty);
  party->issuer = issuer != NULL ? ddc_test_party_ref (issuer) : NULL;
  party->family = g_strdup (family->name);
  party->key = key;
  party->der = g_bytes_ref (certificate);
  party->serial = g_bytes_new (ASN1_STRING_get0_data (serial), (gsize)ASN1_STRING_length (serial));
  party->x509 = g_steal_pointer (&x509);
  party->revoked = ddc_test_records_new ();
  return party;
}

DdcTestParty *
ddc_test_party_ref (DdcTestParty *party)
{
  return g_atomic_rc_box_acquire (party);
}

static void
clear_party (gpointer data)
{
  DdcTestParty *party = data;

  g_clear_pointer (&party->issuer, ddc_test_party_unref);
  g_free (party->family);
  EVP_PKEY_free (party->key);
  X509_free (party->x509);
  g_bytes_unref (party->der);
  g_bytes_unref (party->serial);
  g_array_unref (party->revoked);
}

void
ddc_test_party_unref (DdcTestParty *party)
{
  g_atomic_rc_box_release_full (party, clear_party);
}

DdcSigner *
ddc_test_party_signer (const DdcTestParty *party)
{
  return ddc_signer_new_for_key (party->key, party->der, NULL, NULL);
}

GBytes *
ddc_test_party_pem (const DdcTestParty *party)
{
  g_autoptr (BIO) memory = BIO_new (BIO_s_mem ());
  char *text = NULL;

  if (PEM_write_bio_X509 (memory, party->x509) != 1)
    return NULL;
  long size = BIO_get_mem_data (memory, &text);
  return g_bytes_new (text, (gsize)size);
}

DdcTestCa *
ddc_test_ca_new (const char *family)
{
  g_autoptr (DdcTestCa) ca = g_new0 (DdcTestCa, 1);

  ca->root = DDC_TEST_ISSUE (NULL, .role = DDC_TEST_CA, .family = family);
  if (ca->root == NULL)
    return NULL;
  ca->issuing = DDC_TEST_ISSUE (ca->root, .role = DDC_TEST_CA);
  ca->tsa = DDC_TEST_ISSUE (ca->issuing, .role = DDC_TEST_TSA);
  ca->responder = DDC_TEST_ISSUE (ca->issuing, .role = DDC_TEST_RESPONDER);
  ca->user = DDC_TEST_ISSUE (ca->issuing, .role = DDC_TEST_PERSON);
  return g_steal_pointer (&ca);
}

void
ddc_test_ca_free (DdcTestCa *ca)
{
  g_clear_pointer (&ca->user, ddc_test_party_unref);
  g_clear_pointer (&ca->responder, ddc_test_party_unref);
  g_clear_pointer (&ca->tsa, ddc_test_party_unref);
  g_clear_pointer (&ca->issuing, ddc_test_party_unref);
  g_clear_pointer (&ca->root, ddc_test_party_unref);
  g_free (ca);
}

void
ddc_test_revoke (const DdcTestParty *party, DdcTime time, int reason)
{
  const DdcTestParty *issuer = party->issuer != NULL ? party->issuer : party;
  DdcTestRevocation record = { g_bytes_ref (party->serial), ddc_test_whole_seconds (time), reason };

  g_array_append_val (issuer->revoked, record);
}

const DdcTestRevocation *
ddc_test_record (const DdcTestParty *issuer, GBytes *serial, DdcTime time)
{
  const DdcTestRevocation *latest = NULL;

  for (guint i = 0; i < issuer->revoked->len; i++)
    {
      const DdcTestRevocation *record = &g_array_index (issuer->revoked, DdcTestRevocation, i);
      if (record->time <= time && g_bytes_equal (record->serial, serial)
          && (latest == NULL || record->time >= latest->time))
        latest = record;
    }
  return latest;
}
