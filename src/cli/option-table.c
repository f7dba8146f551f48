#include "cli/option-table.h"

#include <string.h>

static gboolean
apply_trust (Invocation *invocation, const char *path, GError **error)
{
  return ddc_context_trust_file (invocation->context, path, error);
}

static gboolean
apply_format (Invocation *invocation, const char *name, GError **error)
{
  static const DdcKind kinds[] = { DDC_KIND_CARD, DDC_KIND_CADES, DDC_KIND_PADES, DDC_KIND_XADES };

  for (gsize i = 0; i < G_N_ELEMENTS (kinds); i++)
    if (g_ascii_strcasecmp (name, ddc_kind_name (kinds[i])) == 0)
      {
        ddc_options_set_kind (invocation->options, kinds[i]);
        return TRUE;
      }
  return usage_error (error, _ ("\"%s\" is unknown. Choose one of: %s."), name,
                      "card cades pades xades");
}

static gboolean
apply_level (Invocation *invocation, const char *name, GError **error)
{
  DdcLevel level = DDC_LEVEL_NONE;

  if (!ddc_level_parse (name, &level) || level == DDC_LEVEL_NONE)
    return usage_error (error, _ ("\"%s\" is unknown. Choose one of: %s."), name, LEVEL_NAMES);
  ddc_options_set_level (invocation->options, level);
  return TRUE;
}

static gboolean
apply_document (Invocation *invocation, const char *path, GError **error)
{
  g_autoptr (DdcDocument) document = ddc_document_open (path, error);

  if (document != NULL)
    ddc_options_set_original (invocation->options, document);
  return document != NULL;
}

static gboolean
apply_with (Invocation *invocation, const char *path, GError **error)
{
  g_autoptr (DdcDocument) document = ddc_document_open (path, error);

  if (document != NULL)
    ddc_options_add_companion (invocation->options, document);
  return document != NULL;
}

static gboolean
apply_object_stamp (Invocation *invocation, const char *text, GError **error)
{
  guint64 number = 0;

  if (!g_ascii_string_to_unsigned (text, 10, 1, G_MAXUINT, &number, NULL))
    return usage_error (error, _ ("--object-stamp takes the number of a document, from 1."));
  ddc_options_stamp_object (invocation->options, (guint)number - 1);
  return TRUE;
}

static gboolean
apply_evidence (Invocation *invocation, const char *path, GError **error)
{
  return ddc_options_add_evidence (invocation->options, path, error);
}

static gboolean
apply_tsa (Invocation *invocation, const char *url, GError **error)
{
  const char *scheme = g_uri_peek_scheme (url);

  if (g_strcmp0 (scheme, "http") != 0 && g_strcmp0 (scheme, "https") != 0)
    return usage_error (error, _ ("\"%s\" is not an address that starts with http:// or https://."),
                        url);
  ddc_options_add_time_stamp_service (invocation->options, url);
  return TRUE;
}

#define FLAG(option) SETS_FLAG, DDC_OPTION_##option
#define TEXT(option) SETS_TEXT, DDC_OPTION_##option
#define APPLY(function) APPLIED, 0, function

const Option option_table[] = {
  { "output", "OUT", GROUP_OUTPUT, N_ ("Write to this file, or into this folder"), .letter = 'o' },
  { "directory", "DIR", GROUP_DIRECTORY, N_ ("Write into this folder instead of the current one"),
    .letter = 'd' },
  { "key", "KEY", GROUP_KEY, N_ ("A PKCS#11 URI or a key file"), .letter = 'k' },
  { "pin-file", "FILE", GROUP_PIN, N_ ("Read the PIN or password from the first line of a file") },
  { "seal", "KEY", GROUP_SEAL, N_ ("Seal the card's pages with this key of the issuing office") },
  { "seal-pin-file", "FILE", GROUP_SEAL, N_ ("Read that key's PIN or password from a file") },
  { "yes", NULL, GROUP_SIGN, N_ ("Sign without asking for consent"), .letter = 'y' },
  { "format", "FORMAT", GROUP_SIGN, N_ ("card (the default), cades, pades or xades"),
    APPLY (apply_format) },
  { "level", "LEVEL", GROUP_LEVEL, N_ ("The level of the signature; see below"),
    APPLY (apply_level) },
  { "attached", NULL, GROUP_SIGN, N_ ("Put the document inside the signature"), FLAG (ATTACHED) },
  { "detached", NULL, GROUP_SIGN, N_ ("Keep the signature out of an XML document"),
    FLAG (DETACHED) },
  { "manifest", NULL, GROUP_SIGN, N_ ("List the documents of an XAdES signature in a manifest"),
    FLAG (MANIFEST) },
  { "visible", NULL, GROUP_SIGN, N_ ("Draw a PDF signature on the last page"), FLAG (VISIBLE) },
  { "countersign", "N", GROUP_SIGN, N_ ("Sign signature number N in FILE, not its document") },
  { "digest", "HEX", GROUP_SIGN, N_ ("Sign this digest of a document, in place of FILE") },
  { "hash", "NAME", GROUP_HASH, N_ ("Use this digest algorithm, such as sha384"),
    TEXT (STAMP_DIGEST) },
  { "pss", NULL, GROUP_SIGN, N_ ("Sign by RSA-PSS") },
  { "document", "FILE", GROUP_DOCUMENT, N_ ("The document that a detached signature covers"),
    APPLY (apply_document) },
  { "with", "FILE", GROUP_DOCUMENT, N_ ("One more document under the same XAdES signature"),
    APPLY (apply_with), .repeats = TRUE },
  { "tsa", "URL", GROUP_TSA, N_ ("Use this time-stamp service; repeat for several stamps"),
    APPLY (apply_tsa), .repeats = TRUE },
  { "restamp", NULL, GROUP_RESTAMP,
    N_ ("Replace a time stamp too old for a status proof; the signing time changes"),
    FLAG (RESTAMP) },
  { "policy", "POLICY", GROUP_POLICY, N_ ("kz-card, kz, stb, ru, ua, basic, or a policy file"),
    TEXT (POLICY) },
  { "evidence", "PATH", GROUP_POLICY,
    N_ ("Also use the certificates, CRLs and OCSP answers in this file or folder"),
    APPLY (apply_evidence), .repeats = TRUE },
  { "at", "TIME", GROUP_VERIFY, N_ ("Judge at this moment, such as 2030-01-31T12:00:00Z"),
    TEXT (VALIDATION_TIME) },
  { "online", NULL, GROUP_VERIFY, N_ ("Fetch missing certificates and status proofs"),
    FLAG (ONLINE) },
  { "verbose", NULL, GROUP_VERIFY, N_ ("Show certificates, time stamps and attributes too"),
    .letter = 'v' },
  { "system", NULL, GROUP_TRUST, N_ ("Change the trust of all users of this machine") },
  { "accredited", NULL, GROUP_TRUST, N_ ("The added root is accredited in Kazakhstan") },
  { "test", NULL, GROUP_TRUST, N_ ("The added root is for tests") },

  { "lang", "LANGUAGE", GROUP_CARD, N_ ("The card's language: ru (the default), kk or kk+ru"),
    TEXT (CARD_LANGUAGE) },
  { "title", "TEXT", GROUP_CARD, N_ ("The document's title; by default its file name"),
    TEXT (TITLE) },
  { "description", "TEXT", GROUP_CARD, N_ ("A short description of the document"),
    TEXT (DESCRIPTION) },
  { "tz", "ZONE", GROUP_CARD, N_ ("The time zone on the card; by default Asia/Almaty"),
    TEXT (TIME_ZONE) },
  { "no-pages", NULL, GROUP_CARD, N_ ("Do not show the document's pages"), FLAG (NO_PAGES) },
  { "no-signature-pages", NULL, GROUP_CARD, N_ ("Do not add a page for each signature"),
    FLAG (NO_SIGNATURE_PAGES) },
  { "no-qr", NULL, GROUP_CARD, N_ ("Do not print signatures as QR codes"), FLAG (NO_QR) },

  { "commitment", "TYPE", GROUP_STATEMENT,
    N_ ("origin, receipt, delivery, sender, approval, creation, or an OID"), TEXT (COMMITMENT) },
  { "reason", "TEXT", GROUP_STATEMENT, N_ ("The reason for signing a PDF"), TEXT (REASON) },
  { "country", "TEXT", GROUP_STATEMENT, N_ ("The country of signing"), TEXT (COUNTRY) },
  { "location", "TEXT", GROUP_STATEMENT, N_ ("The place of signing"), TEXT (LOCATION) },
  { "role", "TEXT", GROUP_STATEMENT, N_ ("The role that the signer claims"), TEXT (ROLE) },
  { "signature-policy", "OID", GROUP_STATEMENT, N_ ("The signature policy that applies"),
    TEXT (SIGNATURE_POLICY) },
  { "signature-policy-file", "FILE", GROUP_STATEMENT, N_ ("The text of that policy"),
    TEXT (SIGNATURE_POLICY_FILE) },
  { "signature-policy-url", "URL", GROUP_STATEMENT, N_ ("Where that policy is published"),
    TEXT (SIGNATURE_POLICY_URL) },
  { "content-stamp", NULL, GROUP_STATEMENT, N_ ("Time-stamp the document before signing it"),
    FLAG (CONTENT_STAMP) },
  { "object-stamp", "N", GROUP_STATEMENT, N_ ("Likewise, document number N of an XAdES signature"),
    APPLY (apply_object_stamp), .repeats = TRUE },
  { "mime-type", "TYPE", GROUP_STATEMENT, N_ ("The document's media type"), TEXT (MIME_TYPE) },
  { "content-hint", "TEXT", GROUP_STATEMENT, N_ ("A description of the signed content"),
    TEXT (CONTENT_HINT) },
  { "content-id", "TEXT", GROUP_STATEMENT, N_ ("An identifier that later signatures can refer to"),
    TEXT (CONTENT_IDENTIFIER) },
  { "content-reference", "FILE", GROUP_STATEMENT, N_ ("The signature that this one refers to"),
    TEXT (CONTENT_REFERENCE) },

  { "json", NULL, GROUP_COMMON, N_ ("Print results and errors as lines of JSON") },
  { "config", "FILE", GROUP_COMMON, N_ ("Use this configuration file alone") },
  { "trust", "CERT", GROUP_COMMON, N_ ("Trust this root certificate for this run; may be repeated"),
    APPLY (apply_trust), .repeats = TRUE },
  { "force", NULL, GROUP_COMMON, N_ ("Replace files that exist"), FLAG (REPLACE) },
  { "jobs", "N", GROUP_COMMON, N_ ("Work on N files at a time"), .letter = 'j' },
  { "help", NULL, GROUP_COMMON, N_ ("Show this help"), .letter = 'h' },
  { NULL },
};

const Option *
option_find (const char *word)
{
  for (const Option *option = option_table; option->name != NULL; option++)
    if ((g_str_has_prefix (word, "--") && strcmp (word + 2, option->name) == 0)
        || (strlen (word) == 2 && word[0] == '-' && word[1] == option->letter))
      return option;
  return NULL;
}

gboolean
option_takes_next_word (const char *word)
{
  const Option *option = option_find (word);

  return option != NULL && option->argument != NULL;
}
