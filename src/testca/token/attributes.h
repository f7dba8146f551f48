/* The three PKCS#11 objects that a stored key stands for: certificate, public key, private key. */
#pragma once

#include "crypto/algorithm.h"
#include "testca/token/store.h"

#include <p11-kit/pkcs11.h>

/* The family of a DER certificate's key, or NULL. */
const DdcKeyFamily *ddc_practice_family (GBytes *certificate);

/* The CK_ATTRIBUTE array of KEY's object of class KIND. It owns its values and holds no secret. */
GArray *ddc_practice_attributes (const StoredKey *key, CK_OBJECT_CLASS kind);
/* Adds what C_CreateObject needs to make an RSA or ECDSA private key. */
void ddc_practice_attributes_add_secrets (GArray *attributes, const StoredKey *key);

/* Adds or replaces an attribute. */
void ddc_practice_attribute_set (GArray *attributes, CK_ATTRIBUTE_TYPE type, gconstpointer value,
                                 gsize size);
CK_ATTRIBUTE *ddc_practice_attribute_find (const GArray *attributes, CK_ATTRIBUTE_TYPE type);
