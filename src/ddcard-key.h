/* Signing keys, on tokens and in files. Include <ddcard.h>. */
#pragma once

#include "ddcard-options.h"

G_BEGIN_DECLS

/* For the whole process and its children, for good. A DdcSecret is left out of a core dump in any
 * case, but a key from a file is not: call this before opening one. */
void ddc_forbid_core_dumps (void);

/* What a token says of its PIN. Many never raise the first two, so their absence proves nothing. */
typedef enum
{
  DDC_KEY_PIN_COUNT_LOW = 1 << 0,     /* a wrong PIN was entered since the last right one */
  DDC_KEY_PIN_FINAL_TRY = 1 << 1,     /* one more wrong PIN locks the token */
  DDC_KEY_PIN_LOCKED = 1 << 2,        /* it takes no more PINs */
  DDC_KEY_PIN_TO_BE_CHANGED = 1 << 3, /* the PIN is the factory's or has expired */
  DDC_KEY_PIN_ON_PAD = 1 << 4,        /* it is typed on the reader: log in with NULL */
  DDC_KEY_PIN_NOT_NEEDED = 1 << 5,    /* log in with NULL */
} DdcKeyPin;

/* A sentence to show before asking for the PIN, or NULL if STATE calls for none. */
const char *ddc_key_pin_warning (DdcKeyPin state);

/* A token as it was when listed. Like the report's structures, it is read-only, may grow at its
 * end, and has no NULL strings. */
typedef struct
{
  char *label;
  char *manufacturer;
  char *model;
  char *serial;
  char *module;
  DdcKeyPin pin;
  guint64 slot; /* holds only while it stays plugged in */
} DdcKeyToken;

/* Whether two are one device. Tokens without serial numbers differ in nothing but the slot. */
gboolean ddc_key_token_equal (const DdcKeyToken *a, const DdcKeyToken *b);

/* A certificate and the way to its private key. Any number of threads may sign with one key. */
typedef struct DdcKey DdcKey;

DdcKey *ddc_key_ref (DdcKey *key);
/* Dropping the last reference logs out. */
void ddc_key_unref (DdcKey *key);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcKey, ddc_key_unref)

typedef struct
{
  GPtrArray *tokens;   /* of DdcKeyToken, with or without keys */
  GPtrArray *keys;     /* of DdcKey, those that cannot sign included */
  GPtrArray *warnings; /* of sentences on modules and tokens that could not be read */
  char *advice;        /* if there is no key: why, and what to do; else "" */
} DdcKeyList;

/* What is plugged in now and matches the PKCS#11 URI, which may be NULL. No PIN is needed.
 * Listing does not disturb a login. */
DdcKeyList *ddc_key_list (DdcContext *context, const char *uri, GCancellable *cancellable,
                          GError **error);
void ddc_key_list_free (DdcKeyList *list);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcKeyList, ddc_key_list_free)

/* Noticing tokens that come and go. For one thread at a time. */
typedef struct DdcKeyWatch DdcKeyWatch;

DdcKeyWatch *ddc_key_watch_new (DdcContext *context);
void ddc_key_watch_free (DdcKeyWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcKeyWatch, ddc_key_watch_free)
/* Blocks until the tokens present differ from those at its previous return; the first call returns
 * at once, so "while (wait) list" misses nothing. FALSE only on cancellation. */
gboolean ddc_key_watch_wait (DdcKeyWatch *watch, GCancellable *cancellable, GError **error);
/* Whether the token of KEY was present at that return. TRUE for a key file. */
gboolean ddc_key_watch_has (const DdcKeyWatch *watch, const DdcKey *key);

/* Fails if PATH is not a key file (PKCS#12, or PKCS#8 with its certificate). */
gboolean ddc_key_probe_file (const char *path, gboolean *needs_password, GError **error);
/* The keys in such a file. Its certificates are encrypted too, so the password comes first, and
 * the keys need no login. A wrong password is DDC_ERROR_PIN_INCORRECT. */
DdcKeyList *ddc_key_list_file (const char *path, const DdcSecret *password, GError **error);

const DdcCertificateInfo *ddc_key_certificate (const DdcKey *key);
/* NULL for a key file. */
const DdcKeyToken *ddc_key_token (const DdcKey *key);
/* A PKCS#11 URI that finds this key again, or the name of its file. */
const char *ddc_key_address (const DdcKey *key);
/* Whether it is meant for signing rather than for authentication, and of a known algorithm. */
gboolean ddc_key_is_for_signing (const DdcKey *key);

/* Signs with another DIGEST, such as "sha384" (NULL keeps the key's own), or by RSA-PSS.
 * Call it before any other work with the key. */
gboolean ddc_key_choose_algorithm (DdcKey *key, const char *digest, gboolean pss, GError **error);

/* Call before asking for the PIN. A certificate out of its period or not meant for signing is
 * DDC_ERROR_TOKEN. Unless OPTIONS ask for a level that uses no service, its chain must reach a
 * trusted root, a missing issuer is fetched, and a revocation that OCSP reports within three
 * seconds is DDC_ERROR_FAILED. ANCHOR, unless NULL, receives the root's kind. */
gboolean ddc_key_check (DdcContext *context, DdcKey *key, DdcOptions *options,
                        DdcAnchorKind *anchor, GCancellable *cancellable, GError **error);
/* The same for a key that is to seal cards. */
gboolean ddc_key_check_seal (DdcContext *context, DdcKey *key, DdcOptions *options,
                             DdcAnchorKind *anchor, GCancellable *cancellable, GError **error);
/* Asks the token afresh; DDC_ERROR_TOKEN_REMOVED once it is gone. */
gboolean ddc_key_pin_state (DdcKey *key, DdcKeyPin *state, GCancellable *cancellable,
                            GError **error);
/* Sends PIN to the token exactly once. After DDC_ERROR_PIN_INCORRECT, ask the person again.
 * Cancelling CANCELLABLE later interrupts a signature under way and ends the login. */
gboolean ddc_key_login (DdcKey *key, const DdcSecret *pin, GCancellable *cancellable,
                        GError **error);
/* Ends the login and wipes the PIN. A key from a file is wiped and cannot be used again. */
void ddc_key_logout (DdcKey *key);

/* Has every card that is written with OPTIONS sealed by KEY, which must be logged in by then: a
 * PAdES signature of the issuing office covers the card's pages. NULL for no seal. */
void ddc_options_set_seal (DdcOptions *options, DdcKey *key);

G_END_DECLS
