/* Base and delta CRLs (RFC 5280, section 5). */
#include "base/bytes.h"
#include "testca/encode.h"

#define OID_REASON_CODE "2.5.29.21"

static void
put_entry (DdcDerWriter *writer, const DdcTestRevocation *entry)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_unsigned (writer, entry->serial);
  ddc_der_put_time (writer, entry->time);
  if (entry->reason != CRL_REASON_NONE)
    {
      const guint8 reason[] = { DDC_TAG_ENUMERATED, 1, (guint8)entry->reason };

      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_oid (writer, OID_REASON_CODE);
      ddc_der_put (writer, DDC_TAG_OCTET_STRING, reason, sizeof reason);
      ddc_der_end (writer);
      ddc_der_end (writer);
    }
  ddc_der_end (writer);
}

static void
put_records (DdcDerWriter *writer, const DdcTestParty *issuer, const DdcTestCrl *crl)
{
  for (guint i = 0; i < issuer->revoked->len; i++)
    {
      const DdcTestRevocation *record = &g_array_index (issuer->revoked, DdcTestRevocation, i);
      gboolean belongs = crl->delta_of != 0 ? record->time > crl->since
                                            : record->reason != CRL_REASON_REMOVE_FROM_CRL;

      if (belongs && record == ddc_test_record (issuer, record->serial, crl->this_update))
        put_entry (writer, record);
    }
}

/* Copies of one entry, each with another serial, in no order. They begin with 0x20, which no
 * random serial does. */
static void
put_filler (DdcDerWriter *writer, guint count, DdcTime time)
{
  static const guint8 pattern[DDC_TEST_SERIAL_SIZE] = { 0x20 };
  const gsize varying = 5; /* after two headers and the serial's first byte */
  g_autoptr (GBytes) serial = g_bytes_new_static (pattern, sizeof pattern);
  g_autoptr (DdcDerWriter) single = ddc_der_writer_new ();

  put_entry (single, &(DdcTestRevocation){ serial, time, CRL_REASON_SUPERSEDED });
  g_autoptr (GBytes) model = ddc_der_finish (single);
  gsize size = g_bytes_get_size (model);
  guint8 *entries = g_malloc_n (count, size);
  guint64 state = 1;
  for (gsize i = 0; i < count; i++)
    {
      guint8 *entry = memcpy (entries + i * size, ddc_bytes_data (model), size);

      /* A full-period generator (Knuth's MMIX constants) never repeats a value. */
      for (gsize part = 0; part < 2; part++)
        {
          state = state * 6364136223846793005u + 1442695040888963407u;
          memcpy (entry + varying + part * sizeof state, &state, sizeof state);
        }
    }

  g_autoptr (GBytes) all = g_bytes_new_take (entries, count * size);
  ddc_der_put_raw (writer, all);
}

static void
put_entries (DdcDerWriter *writer, const DdcTestParty *issuer, const DdcTestCrl *crl)
{
  g_autoptr (DdcDerWriter) list = ddc_der_writer_new ();

  if (crl->filler > 0)
    put_filler (list, crl->filler, crl->this_update - DDC_DAY);
  if (!crl->no_records)
    put_records (list, issuer, crl);
  for (gsize i = 0; i < crl->n_entries; i++)
    put_entry (list, &crl->entries[i]);

  g_autoptr (GBytes) entries = ddc_der_finish (list);
  if (g_bytes_get_size (entries) > 0)
    ddc_der_put_bytes (writer, DDC_TAG_SEQUENCE, entries);
}

static DdcTestExtensions *
extensions_of (const DdcTestParty *signer, const DdcTestCrl *crl)
{
  g_autoptr (GString) lines = g_string_new (NULL);
  g_autoptr (DdcDerWriter) value = ddc_der_writer_new ();

  ddc_test_append_authority_key (lines, signer->x509);
  ddc_der_put_number (value, DDC_TAG_INTEGER, MAX (crl->number, 1));
  ddc_test_append_extension (lines, "crlNumber", FALSE, value);
  if (crl->delta_of != 0)
    {
      ddc_der_put_number (value, DDC_TAG_INTEGER, crl->delta_of);
      ddc_test_append_extension (lines, "deltaCRL", TRUE, value);
    }
  return ddc_test_extensions_new (lines->str, crl->extensions);
}

GBytes *
ddc_test_crl (const DdcTestParty *issuer, const DdcTestCrl *crl)
{
  const DdcTestParty *signer = crl->signer != NULL ? crl->signer : issuer;
  g_autoptr (DdcTestExtensions) extensions = extensions_of (signer, crl);
  g_autoptr (EVP_MD_CTX) signing = ddc_test_signing_new (signer->key, NULL);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, X509_CRL_VERSION_2);
  if (extensions == NULL || signing == NULL || !ddc_test_put_algorithm (writer, signing))
    return NULL;
  ddc_test_put_name (writer, X509_get_subject_name (issuer->x509));
  ddc_der_put_time (writer, crl->this_update);
  if (crl->next_update != DDC_TIME_NONE)
    ddc_der_put_time (writer,
                      crl->next_update != 0 ? crl->next_update : crl->this_update + DDC_DAY);
  put_entries (writer, issuer, crl);
  ddc_test_put_extensions (writer, DDC_TAG_CONTEXT (0), extensions);
  g_autoptr (GBytes) body = ddc_der_finish (writer);

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  return ddc_test_put_signed (writer, signing, body) ? ddc_der_finish (writer) : NULL;
}
