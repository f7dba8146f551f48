/* A loopback HTTP server that plays a script, for tests of the clients in src/pki. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  guint status;
  GBytes *body; /* or NULL */
  const char *header, *value;
  GCancellable *cancel; /* cancelled when the request arrives */
  gboolean hangs;       /* never answers */
} TestReply;

/* Answers a request that the script does not; NULL gives 404. */
typedef GBytes *(*TestAnswerFunc) (const char *path, GBytes *query);

typedef struct
{
  char *address; /* "http://127.0.0.1:PORT/" */
  int requests, connections;
  char *last_target, *last_agent, *last_type;
  const char *proxy_credentials; /* if set, demanded as a proxy does: base64 of "user:password" */

  TestAnswerFunc answer;
  GAsyncQueue *script;
  GCancellable *stopping;
  struct MHD_Daemon *daemon;
} TestServer;

TestServer *test_server_new (TestAnswerFunc answer);
void test_server_free (TestServer *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestServer, test_server_free)

/* Adds a reply to the script. What it points to must outlive the server. */
void test_server_queue (TestServer *server, const TestReply *reply);
#define TEST_QUEUE(server, ...) test_server_queue (server, &(TestReply){ __VA_ARGS__ })
