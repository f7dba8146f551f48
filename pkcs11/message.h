/* What the library and its helper process say to each other. Both ends are of one build, but a
 * module may have scribbled on the helper's memory, so the parsers trust nothing.
 *
 * A frame is a DdcP11Frame, a body, and for some requests a PIN. The PIN travels outside the body
 * so that it is never copied to memory that is not wiped. */
#pragma once

#include <glib.h>
#include <p11-kit/pkcs11.h>

/* The helper's end of the socket. */
#define DDC_HELPER_FD 3
#define DDC_FRAME_MAX_BODY (16 * 1024 * 1024)
#define DDC_FRAME_MAX_PIN 1024

typedef struct
{
  guint32 body_size;
  guint32 pin_size; /* 0: none, as with a PIN pad */
} DdcP11Frame;

typedef enum
{
  DDC_REQUEST_LOAD,    /* DATA is a module's path; gives INFO */
  DDC_REQUEST_SLOTS,   /* gives the SLOTS that hold a token */
  DDC_REQUEST_OPEN,    /* moves the helper's one session to SLOT; gives MECHANISMS */
  DDC_REQUEST_OBJECTS, /* gives the certificates and keys that the session sees as OBJECTS */
  DDC_REQUEST_STATUS,  /* gives LOGGED_IN, and the session's slot in SLOTS */
  DDC_REQUEST_LOGIN,
  DDC_REQUEST_SIGN, /* gives the SIGNATURE of DATA by KEY */
  DDC_REQUEST_KINDS,
} DdcP11RequestKind;

/* The byte strings may be NULL when writing; a parsed request has them all. */
typedef struct
{
  DdcP11RequestKind kind;
  CK_SLOT_ID slot;
  CK_OBJECT_HANDLE key;
  CK_MECHANISM_TYPE mechanism;
  GBytes *parameter; /* of the mechanism */
  GBytes *data;
  gboolean authenticate; /* present the PIN for this one signature */
} DdcP11Request;

GBytes *ddc_p11_request_write (const DdcP11Request *request);
/* NULL if BODY is malformed. */
DdcP11Request *ddc_p11_request_parse (GBytes *body);
void ddc_p11_request_free (DdcP11Request *request);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcP11Request, ddc_p11_request_free)

typedef struct
{
  CK_SLOT_ID id;
  CK_RV rv; /* of C_GetTokenInfo */
  CK_SLOT_INFO info;
  CK_TOKEN_INFO token;
} DdcP11Slot;

typedef struct
{
  CK_OBJECT_HANDLE handle;
  CK_OBJECT_CLASS kind;
  CK_KEY_TYPE key_type;
  gboolean can_sign;
  gboolean always_authenticate;
  GBytes *id; /* these three are empty if the token does not tell */
  GBytes *label;
  GBytes *value; /* a certificate's DER; a key's public modulus or point */
} DdcP11Object;

void ddc_p11_object_free (DdcP11Object *object);

typedef struct
{
  CK_RV rv;
  char *call; /* the Cryptoki function that failed, or why the module could not be loaded */
  CK_INFO info;
  GArray *slots;      /* DdcP11Slot */
  GArray *mechanisms; /* guint64 */
  GPtrArray *objects; /* DdcP11Object */
  GBytes *signature;
  gboolean logged_in;
} DdcP11Reply;

/* A successful reply with nothing in it. */
DdcP11Reply *ddc_p11_reply_new (void);
GBytes *ddc_p11_reply_write (const DdcP11Reply *reply);
/* NULL if BODY is malformed. */
DdcP11Reply *ddc_p11_reply_parse (GBytes *body);
void ddc_p11_reply_free (DdcP11Reply *reply);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcP11Reply, ddc_p11_reply_free)
