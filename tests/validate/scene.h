/* A signature put together piece by piece at chosen moments, with no clock and no network. */
#pragma once

#include "cades/cades.h"
#include "cades/values.h"
#include "tests/pki/parties.h"
#include "validate/report.h"

#define YEAR (365 * DDC_DAY)
#define OID_SHA512 "2.16.840.1.101.3.4.2.3"

typedef struct
{
  DdcTestCa *ca; /* its root is trusted, and ca->user signs */
  DdcTrust *trust;
  DdcEvidence *evidence; /* supplied from outside */
  DdcContent *document;
  DdcCadesEdit *edit; /* the signature */
  DdcSignatureReport *report;
  GPtrArray *parties, *bytes; /* freed with the scene */
} Scene;

typedef void (*SceneTest) (Scene *scene);
void scene_add_test (const char *path, SceneTest test);
Scene *scene_new (const char *family);
void scene_free (Scene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Scene, scene_free)

/* Both take over their argument for the life of the scene, and give it back. */
DdcTestParty *scene_keep_party (Scene *scene, DdcTestParty *party);
GBytes *scene_keep (Scene *scene, GBytes *bytes);
#define ISSUE(issuer, ...) scene_keep_party (scene, DDC_TEST_ISSUE (issuer, __VA_ARGS__))
#define OCSP(responder, subject, ...)                                                              \
  scene_keep (scene, DDC_TEST_OCSP (responder, subject, __VA_ARGS__))
#define CRL(issuer, ...) scene_keep (scene, DDC_TEST_CRL (issuer, __VA_ARGS__))

/* Starts anew with a bare signature by SIGNER, which claims noon unless REQUEST says otherwise. */
void scene_sign (Scene *scene, const DdcTestParty *signer, const DdcCadesRequest *request);
#define SIGN(signer, ...) scene_sign (scene, signer, &(DdcCadesRequest){ __VA_ARGS__ })
void scene_countersign (Scene *scene, const DdcTestParty *signer);
/* Starts anew with these bytes. */
void scene_load (Scene *scene, GBytes *bytes);
/* A signature stamp, over the signature value unless STAMP has other data. */
void scene_stamp (Scene *scene, const DdcTestParty *tsa, const DdcTestStamp *stamp);
#define STAMP(tsa, ...) scene_stamp (scene, tsa, &(DdcTestStamp){ __VA_ARGS__ })
/* An archive stamp whose hashes all have that OID. */
void scene_archive (Scene *scene, const DdcTestParty *tsa, DdcTime time, const char *digest);

/* A certificate, CRL or OCSP answer goes into the values, into SignedData, or beside the file. */
void scene_embed (Scene *scene, GBytes *object);
void scene_carry (Scene *scene, GBytes *object);
void scene_supply (Scene *scene, GBytes *object);
/* Puts into SignedData the CRLs of both CAs, issued at TIME and good for a day. */
void scene_carry_crls (Scene *scene, DdcTime time);

/* POLICY is a shipped policy's name, or the text of a policy. The result is scene->report. */
const DdcSignatureReport *scene_validate (Scene *scene, const char *policy, DdcTime time);
void scene_expect (Scene *scene, const char *policy, DdcTime time, DdcStatus status,
                   const char *reason, const char *where);
#define EXPECT(policy, time, status, reason)                                                       \
  scene_expect (scene, policy, time, DDC_STATUS_##status, reason, G_STRLOC)

void card_add_tests (void);
void statuses_add_tests (void);
void policies_add_tests (void);
void archive_add_tests (void);
void proofs_add_tests (void);
