/* A report as JSON. The keys are a promise to programs: add to them, never rename. */
#include "base/time.h"
#include "ddcard-report.h"

#include <jansson.h>
#include <stdlib.h>

static void
put (json_t *object, const char *key, json_t *value)
{
  json_object_set_new_nocheck (object, key, value);
}

static json_t *
text (const char *value)
{
  g_autofree char *valid = g_utf8_make_valid (value != NULL ? value : "", -1);
  return json_string (valid);
}

static json_t *
moment (DdcTime time)
{
  if (time == DDC_TIME_NONE)
    return json_null ();
  g_autofree char *value = ddc_time_to_rfc3339 (time);
  return text (value);
}

static json_t *
sentences (const GPtrArray *array)
{
  json_t *list = json_array ();
  for (guint i = 0; i < array->len; i++)
    json_array_append_new (list, text (array->pdata[i]));
  return list;
}

static void
put_verdict (json_t *object, DdcStatus status, const char *reason)
{
  put (object, "verdict", text (ddc_verdict_name (ddc_status_verdict (status))));
  put (object, "status", text (ddc_status_name (status)));
  put (object, "reason", text (reason));
}

/* The keys are there even when the certificate is not. */
static json_t *
certificate (const DdcCertificateInfo *info)
{
  static const DdcCertificateInfo unknown = { .not_before = DDC_TIME_NONE,
                                              .not_after = DDC_TIME_NONE };
  if (info == NULL)
    info = &unknown;

  json_t *object = json_object ();
  put (object, "name", text (info->name));
  put (object, "iin", text (info->iin));
  put (object, "organization", text (info->organization));
  put (object, "bin", text (info->bin));
  put (object, "subject", text (info->subject));
  put (object, "issuer", text (info->issuer));
  put (object, "serial", text (info->serial));
  put (object, "sha256", text (info->sha256));
  put (object, "algorithm", text (info->algorithm));
  put (object, "not_before", moment (info->not_before));
  put (object, "not_after", moment (info->not_after));
  return object;
}

static json_t *
stamps (const GPtrArray *array)
{
  json_t *list = json_array ();
  for (guint i = 0; i < array->len; i++)
    {
      const DdcStampReport *stamp = array->pdata[i];
      json_t *object = json_object ();
      put (object, "kind", text (ddc_stamp_kind_name (stamp->kind)));
      put (object, "time", moment (stamp->time));
      put (object, "intact", json_boolean (stamp->intact));
      put_verdict (object, stamp->status, stamp->reason);
      put (object, "accuracy_microseconds", json_integer (stamp->accuracy));
      put (object, "policy", text (stamp->policy));
      put (object, "serial", text (stamp->serial));
      put (object, "authority", certificate (stamp->authority));
      json_array_append_new (list, object);
    }
  return list;
}

static json_t *
proof (const DdcProofReport *report, DdcCertStatus status)
{
  static const char *const statuses[] = {
    [DDC_CERT_GOOD] = "good",
    [DDC_CERT_REVOKED] = "revoked",
    [DDC_CERT_UNKNOWN] = "unknown",
    [DDC_CERT_REMOVED_FROM_CRL] = "removed-from-crl",
  };
  json_t *object = json_object ();
  put (object, "source", text (report->kind == DDC_PROOF_OCSP ? "ocsp" : "crl"));
  put (object, "status", text (statuses[status]));
  put (object, "this_update", moment (report->this_update));
  put (object, "next_update", moment (report->next_update));
  put (object, "signer", certificate (report->signer));
  return object;
}

static json_t *
revocation (const DdcRevocationReport *report)
{
  if (report == NULL)
    return json_null ();
  json_t *object = proof (report->proof, report->status);
  put (object, "revoked_at", moment (report->revoked_at));
  put (object, "delta",
       report->delta != NULL ? proof (report->delta, report->delta->status) : json_null ());
  return object;
}

static json_t *
attributes (const GPtrArray *array)
{
  json_t *list = json_array ();
  for (guint i = 0; i < array->len; i++)
    {
      const DdcAttributeReport *attribute = array->pdata[i];
      json_t *object = json_object ();
      put (object, "name", text (attribute->name));
      put (object, "value", text (attribute->value));
      put (object, "signed", json_boolean (attribute->is_signed));
      json_array_append_new (list, object);
    }
  return list;
}

static json_t *
signatures (const GPtrArray *array)
{
  static const char *const anchor_kinds[] = {
    [DDC_ANCHOR_NONE] = "none",
    [DDC_ANCHOR_ACCREDITED] = "accredited",
    [DDC_ANCHOR_OTHER] = "other",
    [DDC_ANCHOR_TEST] = "test",
  };
  json_t *list = json_array ();
  for (guint i = 0; i < array->len; i++)
    {
      const DdcSignatureReport *report = array->pdata[i];
      json_t *object = json_object ();
      put (object, "format", text (ddc_format_name (report->format)));
      put (object, "level", text (ddc_level_name (report->level)));
      put_verdict (object, report->status, report->reason);
      put (object, "advice", text (report->advice));
      put (object, "intact", json_boolean (report->intact));
      put (object, "changed", json_boolean (report->changed));
      put (object, "time", moment (report->time));
      put (object, "claimed_time", moment (report->claimed_time));
      put (object, "valid_until", moment (report->valid_until));
      put (object, "file", text (report->file_name));
      put (object, "covers", text (report->covers));
      put (object, "anchor", text (report->anchor != NULL ? report->anchor->subject : NULL));
      put (object, "anchor_kind", text (anchor_kinds[report->anchor_kind]));
      put (object, "signer", certificate (report->signer));
      put (object, "timestamps", stamps (report->timestamps));
      put (object, "revocation", revocation (report->revocation));
      put (object, "attributes", attributes (report->attributes));
      put (object, "countersignatures", signatures (report->countersignatures));
      put (object, "warnings", sentences (report->warnings));
      json_array_append_new (list, object);
    }
  return list;
}

static json_t *
document (const DdcReport *report)
{
  if (!report->has_document)
    return json_null ();
  json_t *object = json_object ();
  put (object, "name", text (report->document_name));
  put (object, "size", json_integer ((json_int_t)report->document_size));
  return object;
}

char *
ddc_report_to_json (const DdcReport *report)
{
  json_t *object = json_object ();
  put (object, "file", text (report->file));
  put (object, "kind", text (ddc_kind_name (report->kind)));
  put (object, "policy", text (report->policy));
  put (object, "validation_time",
       moment (report->validation_time - report->validation_time % DDC_SECOND));
  put_verdict (object, report->status, report->reason);
  put (object, "advice", text (report->advice));
  put (object, "document", document (report));
  put (object, "signatures", signatures (report->signatures));
  put (object, "timestamps", stamps (report->timestamps));
  put (object, "seals", signatures (report->seals));
  put (object, "warnings", sentences (report->warnings));

  char *dumped = json_dumps (object, 0);
  char *line = g_strdup (dumped);
  free (dumped);
  json_decref (object);
  return line;
}
