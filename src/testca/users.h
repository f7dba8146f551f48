/* The users of a practice CA: their certificates, key files and tokens. */
#pragma once

#include "testca/folder.h"
#include "testca/token/provision.h"

/* The label of the token that holds the first signer's key. */
#define DDC_TEST_TOKEN "Practice token"
/* The name of that signer's files and of the key on the token. */
#define DDC_TEST_FIRST_USER "person"

/* A user whom the services know, valid from a month ago for a year unless CERTIFICATE says
 * otherwise. Unless NAME is NULL, keys/NAME.p12, .pem and .key are written. */
DdcTestParty *ddc_test_user_issue (const DdcTestFolder *folder, const char *name,
                                   const DdcTestCertificate *certificate, GError **error);
/* The users that every new CA has besides the first. */
gboolean ddc_test_users_add_others (DdcTestFolder *folder, GError **error);
DdcTestParty *ddc_test_user_load (const DdcTestFolder *folder, const char *name, GError **error);

/* Puts USER's key, labelled NAME, on a token, and makes ddcard.conf reach that token. */
gboolean ddc_test_user_put_on_token (const DdcTestFolder *folder, const DdcTestParty *user,
                                     const char *name, const char *token, DdcPracticeStore store,
                                     GError **error);
