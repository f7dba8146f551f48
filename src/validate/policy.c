#include "validate/policy.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/resource.h"
#include "base/settings.h"
#include "base/time.h"
#include "crypto/der-writer.h"

#include <string.h>

typedef enum
{
  KIND_FLAG,
  KIND_LIST,
  KIND_OID_LIST,
  KIND_PATH_LIST,
  KIND_DURATION,
  KIND_DATE,
  KIND_LEVEL,
  KIND_PROFILE,
  KIND_KEY_USAGE,
} Kind;

typedef struct
{
  const char *group, *key;
  Kind kind;
  gsize offset;
} Key;

#define FIELD(name) offsetof (DdcPolicy, name)
static const Key keys[] = {
  { "signature", "level", KIND_LEVEL, FIELD (level) },
  { "signature", "profile", KIND_PROFILE, FIELD (profile) },
  { "signature", "attributes", KIND_LIST, FIELD (attributes) },
  { "signature", "signing-certificate-v2-since", KIND_DATE, FIELD (ess_v2_since) },
  { "signature", "countersignatures-must-pass", KIND_FLAG, FIELD (countersignatures_must_pass) },

  { "signature-policies", "accepted", KIND_LIST, FIELD (signature_policies) },
  { "signature-policies", "document-required", KIND_FLAG, FIELD (needs_policy_document) },
  { "signature-policies", "documents", KIND_PATH_LIST, FIELD (policy_documents) },

  { "certificate", "key-usage", KIND_KEY_USAGE, FIELD (key_usage_all) },
  { "certificate", "key-usage-any", KIND_KEY_USAGE, FIELD (key_usage_any) },
  { "certificate", "accepted-policies", KIND_OID_LIST, FIELD (certificate_policies) },
  { "certificate", "refused-policies", KIND_OID_LIST, FIELD (refused_certificate_policies) },
  { "certificate", "refused-purposes", KIND_OID_LIST, FIELD (refused_key_purposes) },

  { "revocation", "signer-required", KIND_FLAG, FIELD (needs_signer_status) },
  { "revocation", "ca-required", KIND_FLAG, FIELD (needs_ca_status) },
  { "revocation", "tsa-required", KIND_FLAG, FIELD (needs_tsa_status) },
  { "revocation", "delta-required", KIND_FLAG, FIELD (needs_delta) },
  { "revocation", "card-rule", KIND_FLAG, FIELD (card_rule) },
  { "revocation", "hold-is-revocation", KIND_FLAG, FIELD (hold_is_revocation) },
  { "revocation", "ocsp-freshness", KIND_DURATION, FIELD (ocsp_freshness) },
  { "revocation", "crl-freshness", KIND_DURATION, FIELD (crl_freshness) },
  { "revocation", "fallback-freshness", KIND_DURATION, FIELD (fallback_freshness) },
  { "revocation", "grace-period", KIND_DURATION, FIELD (grace_period) },
  { "revocation", "max-age-at-stamp", KIND_DURATION, FIELD (age_at_stamp) },

  { "time-stamps", "required", KIND_FLAG, FIELD (needs_stamp) },
  { "time-stamps", "must-pass", KIND_FLAG, FIELD (stamps_must_hold) },
  { "time-stamps", "fix-signing-time", KIND_FLAG, FIELD (stamp_is_signing_time) },
  { "time-stamps", "judge-services-when-used", KIND_FLAG, FIELD (judges_services_when_used) },
  { "time-stamps", "signing-certificate-v2", KIND_FLAG, FIELD (stamps_need_ess_v2) },
  { "time-stamps", "accepted-policies", KIND_OID_LIST, FIELD (stamp_policies) },
  { "time-stamps", "delay", KIND_DURATION, FIELD (stamp_delay) },
};

static void
policy_clear (DdcPolicy *policy)
{
  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    if (keys[i].kind >= KIND_LIST && keys[i].kind <= KIND_PATH_LIST)
      g_strfreev (G_STRUCT_MEMBER (GStrv, policy, keys[i].offset));
  g_array_unref (policy->retirements);
  g_free (policy->name);
}

DdcPolicy *
ddc_policy_ref (DdcPolicy *policy)
{
  return g_atomic_rc_box_acquire (policy);
}

void
ddc_policy_unref (DdcPolicy *policy)
{
  if (policy != NULL)
    g_atomic_rc_box_release_full (policy, (GDestroyNotify)policy_clear);
}

/* Leaving a key out never waives revocation checking or key usage. */
static DdcPolicy *
policy_new (const char *name)
{
  DdcPolicy *policy = g_atomic_rc_box_new0 (DdcPolicy);
  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    if (keys[i].kind >= KIND_LIST && keys[i].kind <= KIND_PATH_LIST)
      G_STRUCT_MEMBER (GStrv, policy, keys[i].offset) = g_new0 (char *, 1);
    else if (keys[i].kind == KIND_DURATION)
      G_STRUCT_MEMBER (DdcTime, policy, keys[i].offset) = DDC_UNSET;
  policy->name = g_strdup (name);
  policy->ess_v2_since = DDC_FOREVER;
  policy->key_usage_any = DDC_KEY_USAGE_DIGITAL_SIGNATURE | DDC_KEY_USAGE_NON_REPUDIATION;
  policy->needs_signer_status = policy->needs_ca_status = policy->needs_tsa_status = TRUE;
  policy->retirements = g_array_new (FALSE, FALSE, sizeof (DdcRetirement));
  return policy;
}

/* The position of WORD in WORDS, whatever its letter case; or -1. */
static int
find_word (const char *word, const char *const *words)
{
  for (int i = 0; words[i] != NULL; i++)
    if (g_ascii_strcasecmp (word, words[i]) == 0)
      return i;
  return -1;
}

static gboolean
parse_duration (const char *text, DdcTime *duration)
{
  static const char *const names[] = { "s", "min", "h", "d", NULL };
  static const DdcTime units[] = { DDC_SECOND, DDC_MINUTE, DDC_HOUR, DDC_DAY };
  char *end = NULL;
  guint64 count = g_ascii_strtoull (text, &end, 10);
  int unit = find_word (end + strspn (end, " "), names);
  if (!g_ascii_isdigit (*text) || count > 10000000 || (unit < 0 && !g_str_equal (text, "0")))
    return FALSE;
  *duration = count == 0 ? 0 : (DdcTime)count * units[unit];
  return TRUE;
}

static gboolean
parse_date (const char *text, DdcTime *time)
{
  g_autofree char *midnight = g_strconcat (text, "T00:00:00Z", NULL);
  *time = ddc_time_parse (strlen (text) == strlen ("2000-01-01") ? midnight : text);
  return *time != DDC_TIME_NONE;
}

static gboolean
parse_key_usage (const char *text, DdcKeyUsage *usage)
{
  static const char *const bits[] = {
    "digitalSignature", "nonRepudiation", "keyEncipherment",
    "dataEncipherment", "keyAgreement",   NULL,
  };
  g_auto (GStrv) items = ddc_settings_split (text);
  *usage = 0;
  for (char **item = items; *item != NULL; item++)
    {
      int bit = find_word (*item, bits);
      if (bit < 0)
        return FALSE;
      *usage |= 1U << bit;
    }
  return TRUE;
}

static gboolean
parse_list (const char *text, Kind kind, const char *folder, GStrv *list)
{
  g_strfreev (*list);
  *list = ddc_settings_split (text);
  for (char **item = *list; *item != NULL; item++)
    if (kind == KIND_PATH_LIST)
      {
        g_autofree char *given = *item;
        *item = g_canonicalize_filename (given, folder);
      }
    else if (kind == KIND_OID_LIST && !ddc_oid_is_valid (*item))
      return FALSE;
  return TRUE;
}

/* Gives what was expected instead, or NULL if the value is good. */
static const char *
set_key (DdcPolicy *policy, const Key *key, const char *text, const char *folder)
{
  static const char *const profiles[] = { "none", "card", "ua", NULL };
  gpointer field = G_STRUCT_MEMBER_P (policy, key->offset);
  switch (key->kind)
    {
    case KIND_FLAG:
      return ddc_settings_parse_flag (text, field) ? NULL : "yes; no";
    case KIND_LIST:
    case KIND_OID_LIST:
    case KIND_PATH_LIST:
      return parse_list (text, key->kind, folder, field) ? NULL : "1.2.398.3.3.2";
    case KIND_DURATION:
      return parse_duration (text, field) ? NULL : "90 s; 5 min; 12 h; 7 d";
    case KIND_DATE:
      return parse_date (text, field) ? NULL : "2030-01-01";
    case KIND_LEVEL:
      policy->level = DDC_LEVEL_NONE;
      return g_ascii_strcasecmp (text, "none") == 0 || ddc_level_parse (text, field)
               ? NULL
               : "none; b-b; b-t; b-lt; b-lta";
    case KIND_PROFILE:
      policy->profile = (DdcProfile)MAX (find_word (text, profiles), 0);
      return find_word (text, profiles) >= 0 ? NULL : "none; card; ua";
    case KIND_KEY_USAGE:
      return parse_key_usage (text, field) ? NULL : "digitalSignature; nonRepudiation";
    }
  g_assert_not_reached ();
}

static gboolean
fail_value (GError **error, const DdcSetting *setting, const char *examples)
{
  g_autofree char *shown = ddc_text_printable (setting->value);
  return ddc_fail (error, DDC_ERROR_CONFIG, _ ("\"%s\" is not understood. Values look like: %s"),
                   shown, examples);
}

/* A mistyped key would silently drop a rule, so it is an error. */
static gboolean
fail_key (GError **error, const DdcSetting *setting)
{
  g_autofree char *group = ddc_text_printable (setting->group);
  g_autofree char *key = ddc_text_printable (setting->key);
  return ddc_fail (error, DDC_ERROR_CONFIG, _ ("there is no key \"%s\" in [%s]."), key, group);
}

/* "sha1 = 2017-01-01", "rsa below 2048 = never" */
static gboolean
add_retirement (DdcPolicy *policy, const DdcSetting *setting, GError **error)
{
  g_auto (GStrv) words = g_strsplit (setting->key, " below ", 2);
  const DdcDigest *digest = ddc_digest_by_name (g_strstrip (words[0]));
  const DdcKeyFamily *family = ddc_key_family_by_name (words[0]);
  guint64 bits = 0;
  if ((digest == NULL && family == NULL)
      || (words[1] != NULL
          && (family == NULL
              || !g_ascii_string_to_unsigned (g_strstrip (words[1]), 10, 1, 65536, &bits, NULL))))
    return fail_key (error, setting);

  DdcRetirement retirement = { family != NULL ? family->name : digest->name, (guint)bits,
                               DDC_TIME_NONE };
  if (g_ascii_strcasecmp (setting->value, "never") != 0)
    {
      if (!parse_date (setting->value, &retirement.until))
        return fail_value (error, setting, "2030-01-01; never");
      retirement.until--;
    }
  g_array_append_val (policy->retirements, retirement);
  return TRUE;
}

static gboolean
apply (DdcPolicy *policy, const DdcSetting *setting, const char *folder, GError **error)
{
  if (g_str_equal (setting->group, "trusted-until"))
    return add_retirement (policy, setting, error);

  for (const Key *key = keys; key < keys + G_N_ELEMENTS (keys); key++)
    if (g_str_equal (key->group, setting->group) && g_str_equal (key->key, setting->key))
      {
        const char *expected = set_key (policy, key, setting->value, folder);
        return expected == NULL || fail_value (error, setting, expected);
      }
  return fail_key (error, setting);
}

static DdcPolicy *
policy_from_settings (const GPtrArray *settings, const char *name, const char *path, GError **error)
{
  if (settings == NULL)
    return NULL;
  g_autoptr (DdcPolicy) policy = policy_new (name);
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autofree char *folder = g_path_get_dirname (absolute);
  for (guint i = 0; i < settings->len; i++)
    {
      const DdcSetting *setting = settings->pdata[i];
      if (!apply (policy, setting, folder, error))
        {
          ddc_settings_locate_error (error, path, setting->line);
          return NULL;
        }
    }
  return g_steal_pointer (&policy);
}

DdcPolicy *
ddc_policy_parse (GBytes *file, const char *path, GError **error)
{
  g_autoptr (GPtrArray) settings = ddc_settings_parse (file, path, error);
  return policy_from_settings (settings, path, path, error);
}

DdcPolicy *
ddc_policy_load (const char *name, GError **error)
{
  static const char *const shipped[] = { "kz-card", "kz", "stb", "ru", "ua", "basic", NULL };
  int index = find_word (name, shipped);
  g_autofree char *file =
    index >= 0 ? g_strdup_printf ("policies/%s.policy", shipped[index]) : NULL;
  g_autofree char *path =
    file != NULL ? ddc_resource_path (DDC_RESOURCE_DATA, file) : g_strdup (name);
  if (index < 0 && !g_file_test (path, G_FILE_TEST_EXISTS))
    {
      g_autofree char *shown = ddc_text_printable (name);
      ddc_fail (error, DDC_ERROR_CONFIG,
                _ ("There is no policy \"%s\". Name kz-card, kz, stb, ru, ua, basic or a policy "
                   "file."),
                shown);
      return NULL;
    }
  g_autoptr (GPtrArray) settings = ddc_settings_read (path, error);
  if (settings != NULL && settings->len == 0)
    {
      g_autofree char *shown = ddc_text_printable (path);
      ddc_fail (error, DDC_ERROR_CONFIG, _ ("The policy file %s holds no rules."), shown);
      return NULL;
    }
  return policy_from_settings (settings, index >= 0 ? shipped[index] : name, path, error);
}

DdcTime
ddc_policy_trusts_until (const DdcPolicy *policy, const char *algorithm, guint bits)
{
  DdcTime until = DDC_FOREVER;
  for (guint i = 0; i < policy->retirements->len; i++)
    {
      const DdcRetirement *retirement = &g_array_index (policy->retirements, DdcRetirement, i);
      if (g_str_equal (retirement->name, algorithm)
          && (retirement->below_bits == 0 || bits < retirement->below_bits))
        until = MIN (until, retirement->until);
    }
  return until;
}

const char *
ddc_policy_default_name (const GPtrArray *signatures, DdcTrust *trust, const DdcEvidence *pool)
{
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcSignature *signature = signatures->pdata[i];
      g_autoptr (DdcCertificate) signer =
        ddc_basic_signature_signer (signature->basic, trust, signature->evidence);
      if (signer == NULL)
        signer = ddc_basic_signature_signer (signature->basic, trust, pool);
      if (signer == NULL || !ddc_certificate_is_nca (signer))
        return "stb";
    }
  return signatures->len > 0 ? "kz" : "stb";
}
