/* A practice CA's services over HTTP, on a loopback port that the system chooses. */
#pragma once

#include "testca/faults.h"
#include "testca/folder.h"

typedef struct DdcTestServer DdcTestServer;

/* Serves the CA in DIR from threads of its own until it is freed. */
DdcTestServer *ddc_test_server_new (const char *dir, GError **error);
void ddc_test_server_free (DdcTestServer *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestServer, ddc_test_server_free)

/* "http://127.0.0.1:PORT/" */
const char *ddc_test_server_address (const DdcTestServer *server);
/* For its paths only: the rest belongs to the server's threads. */
const DdcTestFolder *ddc_test_server_folder (const DdcTestServer *server);
/* Replaces the faults in force, and lets go of the requests that no longer hang. */
void ddc_test_server_set_faults (DdcTestServer *server, const DdcTestFaults *faults);
guint ddc_test_server_requests (DdcTestServer *server, DdcTestService service);
