/* Types that the public interface shares with the layers below it. Include <ddcard.h>. */
#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

/* Errors. A message says what happened, to what, and what to do, in the interface language. */
#define DDC_ERROR (ddc_error_quark ())
GQuark ddc_error_quark (void);

typedef enum
{
  DDC_ERROR_USAGE,         /* the request itself makes no sense */
  DDC_ERROR_INPUT,         /* unreadable or refused input */
  DDC_ERROR_UNSUPPORTED,   /* well-formed input that uses something we do not implement */
  DDC_ERROR_SERVICE,       /* a service is unreachable, or its answer is unusable */
  DDC_ERROR_FILE,          /* a file cannot be read or written */
  DDC_ERROR_EXISTS,        /* the output exists and replacing it was not asked for */
  DDC_ERROR_TOKEN,         /* a token, module or key problem other than those below */
  DDC_ERROR_TOKEN_REMOVED, /* the token went away in the middle of the work */
  DDC_ERROR_PIN_INCORRECT, /* the PIN or password was rejected: never send it again */
  DDC_ERROR_PIN_LOCKED,    /* the token takes no more PINs */
  DDC_ERROR_CONFIG,        /* the configuration, a policy or the installation is at fault */
  DDC_ERROR_FAILED,        /* the work needs a signature to pass, and it is FAILED */
  DDC_ERROR_INDETERMINATE, /* the work needs a signature to pass, and it is INDETERMINATE */
  DDC_ERROR_CANCELLED,     /* the user declined or cancelled */
} DdcErrorCode;

/* A moment, in microseconds since 1970-01-01T00:00:00Z. */
typedef gint64 DdcTime;
#define DDC_TIME_NONE G_MININT64

typedef enum
{
  DDC_LANGUAGE_EN,
  DDC_LANGUAGE_RU,
  DDC_LANGUAGE_KK,
} DdcLanguage;

/* The language of messages. It starts as LANGUAGE, LC_ALL, LC_MESSAGES or LANG name it, needs no
 * installed locale, and may be changed at any time from any thread. */
DdcLanguage ddc_language_get (void);
void ddc_language_set (DdcLanguage language);

/* The translation of an English MESSAGE, or MESSAGE itself. The result is never freed. */
const char *ddc_translate (DdcLanguage language, const char *message) G_GNUC_FORMAT (2);
const char *ddc_translate_plural (DdcLanguage language, const char *one, const char *many,
                                  guint64 count) G_GNUC_FORMAT (2) G_GNUC_FORMAT (3);

/* TEXT as valid UTF-8 on one line, with control and direction-override characters spelt out as
 * <U+202E>. Whatever comes from a file or a certificate goes through this before it is shown. */
char *ddc_text_printable (const char *text);

/* A PIN or password, in memory that is kept out of swap and core dumps and wiped when freed. */
typedef struct DdcSecret DdcSecret;
DdcSecret *ddc_secret_new (const char *text, gsize size);
/* The first line of a file, whatever its line ends, byte-order mark or UTF-16 encoding. */
DdcSecret *ddc_secret_new_from_file (const char *path, GError **error);
void ddc_secret_free (DdcSecret *secret);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSecret, ddc_secret_free)

/* How far a trust anchor's word goes. Only the first gives legal force in Kazakhstan. */
typedef enum
{
  DDC_ANCHOR_NONE,       /* no anchor was reached */
  DDC_ANCHOR_ACCREDITED, /* a pinned NCA root, or a root the user added as accredited */
  DDC_ANCHOR_OTHER,      /* trusted by the user, with no claim about Kazakh law */
  DDC_ANCHOR_TEST,       /* an NCA test root or a practice CA */
} DdcAnchorKind;

G_END_DECLS
