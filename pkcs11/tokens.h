/* What is plugged in: modules, their tokens, and the keys on those, as seen without a PIN.
 *
 * Each module runs in a helper process of its own and every request has a deadline, so a module
 * that crashes or hangs costs one entry with a problem and hides nothing else. The structures are
 * snapshots: read-only, counted by reference, and safe to share between threads. Their texts have
 * been through ddc_text_printable. */
#pragma once

#include "base/config.h"

typedef struct
{
  char *name; /* from the registry or [module NAME], otherwise the file's base name */
  char *path;
  char *manufacturer; /* these three are empty if the module did not load */
  char *description;
  char *version;
  GError *problem; /* why it did not load or stopped answering; NULL if all is well */
} DdcModule;

typedef enum
{
  DDC_TOKEN_NEEDS_PIN = 1 << 0,
  DDC_TOKEN_PIN_PAD = 1 << 1,       /* the PIN is typed on the reader: do not ask for it */
  DDC_TOKEN_PIN_COUNT_LOW = 1 << 2, /* a wrong PIN was given since the last good one */
  DDC_TOKEN_PIN_FINAL_TRY = 1 << 3, /* one more wrong PIN locks the token */
  DDC_TOKEN_PIN_LOCKED = 1 << 4,
  DDC_TOKEN_PIN_TO_BE_CHANGED = 1 << 5,
} DdcTokenFlags;

typedef struct
{
  DdcModule *module;
  guint64 slot;
  char *reader;
  char *label;
  char *manufacturer;
  char *model;
  char *serial;
  char *uri; /* RFC 7512; names this token whatever slot it is in */
  DdcTokenFlags flags;
  guint min_pin_size; /* in bytes; 0 if the token states no believable limit */
  guint max_pin_size;
  GArray *mechanisms; /* guint64 */
  GArray *key_types;  /* guint64: CKA_KEY_TYPE of each key object that shows without a PIN */
  guint certificate_count;
  GPtrArray *ca_certificates; /* GBytes: certificates that belong to no key here */
  GError *problem;            /* why its contents could not be read; NULL if all is well */
} DdcToken;

/* A certificate whose private key the token should hold. Most tokens show private keys only after
 * the PIN, so that is settled by ddc_token_login (pkcs11/session.h). */
typedef struct
{
  DdcToken *token;
  GBytes *certificate; /* DER */
  GBytes *id;          /* CKA_ID of the certificate; may be empty */
  char *label;
  char *uri;       /* selects this key again, as the URI of ddc_tokens_list */
  GError *problem; /* why it cannot sign (unknown algorithm, missing mechanism); or NULL */
} DdcTokenKey;

typedef struct
{
  GPtrArray *modules; /* DdcModule */
  GPtrArray *tokens;  /* DdcToken */
  GPtrArray *keys;    /* DdcTokenKey */
  gboolean narrowed;  /* by a URI */
} DdcTokenList;

/* Whether TEXT is meant as a PKCS#11 URI rather than as a file name. */
gboolean ddc_is_token_uri (const char *text);

/* Asks all modules at once: those of CONFIG and of p11-kit's registry. A URI, unless NULL, narrows
 * the list, and its module-path names a module of its own. Fails only on a bad URI (one with
 * pin-value is refused) or cancellation; an empty list is not an error. */
DdcTokenList *ddc_tokens_list (DdcConfig *config, const char *uri, GCancellable *cancellable,
                               GError **error);
void ddc_token_list_free (DdcTokenList *list);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTokenList, ddc_token_list_free)

/* For a list with no keys: sets DDC_ERROR_TOKEN with the reasons and what to do. Returns FALSE. */
gboolean ddc_token_list_explain_empty (const DdcTokenList *list, GError **error);

DdcModule *ddc_module_ref (DdcModule *module);
void ddc_module_unref (DdcModule *module);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcModule, ddc_module_unref)
DdcToken *ddc_token_ref (DdcToken *token);
void ddc_token_unref (DdcToken *token);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcToken, ddc_token_unref)
DdcTokenKey *ddc_token_key_ref (DdcTokenKey *key);
void ddc_token_key_unref (DdcTokenKey *key);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTokenKey, ddc_token_key_unref)

/* A translated sentence to show before asking for the PIN, or NULL if FLAGS call for none. */
const char *ddc_token_pin_warning (DdcTokenFlags flags);

/* Noticing tokens that come and go, without reading their contents. For one thread at a time. */
typedef struct DdcTokenWatch DdcTokenWatch;

DdcTokenWatch *ddc_token_watch_new (DdcConfig *config);
/* Blocks until a token has come or gone since the previous return, or a module has given its first
 * answer. The first call returns at once, so "while (wait) list" misses nothing. FALSE only on
 * cancellation. */
gboolean ddc_token_watch_wait (DdcTokenWatch *watch, GCancellable *cancellable, GError **error);
/* FALSE if TOKEN was known to be absent when ddc_token_watch_wait last returned. */
gboolean ddc_token_watch_has (const DdcTokenWatch *watch, const DdcToken *token);
void ddc_token_watch_free (DdcTokenWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTokenWatch, ddc_token_watch_free)
