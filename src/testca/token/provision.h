/* Making practice tokens. They live below DIR/tokens, where DIR is the practice CA's folder:
 * RSA and ECDSA keys in a private SoftHSM2 store, national keys in our own PKCS#11 module. */
#pragma once

#include "crypto/openssl.h"

typedef enum
{
  DDC_PRACTICE_STORE_AUTO,    /* SoftHSM2 for RSA and ECDSA, our module for the rest */
  DDC_PRACTICE_STORE_OWN,     /* our module, which takes any key and can act out faults */
  DDC_PRACTICE_STORE_SOFTHSM, /* fails for national keys */
} DdcPracticeStore;

typedef struct
{
  const char *token;   /* the token's label, at most 32 bytes; the token is made on first use */
  const char *pin;     /* the token's; at least four characters */
  const char *label;   /* of the key; its CKA_ID is the SHA-1 of the certificate */
  GBytes *private_key; /* unencrypted PKCS#8, DER */
  GBytes *certificate; /* DER */
  DdcPracticeStore store;
  gboolean always_authenticate;
} DdcPracticeKey;

/* Puts a key pair and its certificate on a token. A URI for it is
 * "pkcs11:token=TOKEN;object=LABEL". */
gboolean ddc_practice_token_add (const char *dir, const DdcPracticeKey *key, GError **error);

/* The [tokens] and [module ...] groups for DIR/ddcard.conf. They alone reach the tokens added so
 * far, and they switch p11-kit's registry off. */
char *ddc_practice_token_config (const char *dir);

/* Faults of our module (SoftHSM2 has none). A token acts out those set on it, and those that this
 * environment variable lists with commas between them: pass "--fault NAME" on through it. */
#define DDC_PRACTICE_FAULTS_VARIABLE "DDCARD_TOKEN_FAULTS"

/* The name of fault number INDEX, or NULL past the last. Names begin with "token-" or "pin-".
 * DESCRIPTION, unless NULL, receives a line of English. */
const char *ddc_practice_token_fault (guint index, const char **description);
gboolean ddc_practice_token_is_fault (const char *name);

/* Replaces the faults set on a token with a comma-separated list, which may be empty. Running
 * programs notice at once: "token-unplugged" pulls the token, and "" puts it back. */
gboolean ddc_practice_token_set_faults (const char *dir, const char *token, const char *faults,
                                        GError **error);

/* What a token of our module has been through. Three wrong PINs in a row lock it. */
typedef struct
{
  guint logins;     /* PINs presented, right or wrong */
  guint wrong_pins; /* since the last right one */
  guint logouts;
  guint signatures; /* begun, whether or not they succeeded */
} DdcPracticeCounts;

gboolean ddc_practice_token_counts (const char *dir, const char *token, DdcPracticeCounts *counts,
                                    GError **error);
/* Zeroes the counts, which also unlocks the PIN. */
gboolean ddc_practice_token_reset (const char *dir, const char *token, GError **error);
