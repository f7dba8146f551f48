/* A practice CA for one test: its folder, its services on loopback, and a configuration that
 * trusts it and reaches them. Any failure here ends the test. */
#pragma once

#include "base/config.h"
#include "testca/run-config.h"
#include "testca/server.h"
#include "testca/users.h"

typedef enum
{
  TEST_FIXTURE_SERVICES = 0,       /* the CA, one user in memory, and the services */
  TEST_FIXTURE_TOKEN = 1 << 0,     /* that user's key on DDC_TEST_TOKEN, in our own module */
  TEST_FIXTURE_SOFTHSM = 1 << 1,   /* the same in SoftHSM2, which acts out no faults */
  TEST_FIXTURE_KEY_FILES = 1 << 2, /* keys/NAME.p12 for each user of ddcard-testca(1) */
} TestFixtureFlags;

typedef enum
{
  TEST_SERVICE_TSA = DDC_TEST_SERVICE_TSA,
  TEST_SERVICE_OCSP = DDC_TEST_SERVICE_OCSP,
  TEST_SERVICE_CRL = DDC_TEST_SERVICE_CRL,
  TEST_SERVICE_AIA = DDC_TEST_SERVICE_AIA,
} TestService;

typedef struct
{
  char *dir;         /* as "ddcard-testca init" lays it out */
  DdcTestCa *ca;     /* ca->user is the signer */
  char *config_path; /* for DDCARD_CONFIG or --config */
  DdcConfig *config; /* that file, loaded */
  char *address;     /* "http://127.0.0.1:PORT/", followed by "tsa", "ocsp", "issuing.crl"... */
  DdcSecret *pin;    /* of the token and the key files */
  TestFixtureFlags flags;
  DdcTestFolder *folder;
  DdcTestServer *server;
  DdcTestRunConfig *run_config;
} TestFixture;

TestFixture *test_fixture_new (const char *family, TestFixtureFlags flags);
void test_fixture_free (TestFixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestFixture, test_fixture_free)

/* Replaces the faults in force with NAMES, separated by spaces ("ddcard-testca faults" lists
 * them); "" mends everything. The configuration stays as it is: in place of issuer-missing, empty
 * its [trust] certificates, and remember that it caches CRLs. */
void test_fixture_set_faults (TestFixture *fixture, const char *names);
/* One more user, whom the services know. Unless set, the validity is around the present. */
DdcTestParty *test_fixture_issue (TestFixture *fixture, const DdcTestCertificate *certificate);
/* As ddc_test_revoke, for the services too. */
void test_fixture_revoke (TestFixture *fixture, const DdcTestParty *party, DdcTime time,
                          int reason);
/* How many requests SERVICE has received. */
guint test_fixture_requests (const TestFixture *fixture, TestService service);
/* The path of NAME in the CA's folder. */
char *test_fixture_path (const TestFixture *fixture, const char *name);
