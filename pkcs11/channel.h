/* A running helper process with one module loaded. For one thread at a time, except for
 * ddc_channel_interrupt. */
#pragma once

#include "pkcs11/message.h"
#include "pkcs11/registry.h"

typedef struct DdcChannel DdcChannel;

/* INFO, unless NULL, receives what the module says of itself. */
DdcChannel *ddc_channel_open (const DdcModuleSpec *spec, CK_INFO *info, GCancellable *cancellable,
                              GError **error);

/* Sends one request, with PIN unless that is NULL. A reply comes back whatever its return code.
 * NULL means that the helper crashed, missed its deadline or was cancelled; it is then gone, and
 * every later request fails. */
DdcP11Reply *ddc_channel_ask (DdcChannel *channel, const DdcP11Request *request,
                              const DdcSecret *pin, GCancellable *cancellable, GError **error);

/* The same for a request with no PIN, where a return code other than CKR_OK is an error too. */
DdcP11Reply *ddc_channel_require (DdcChannel *channel, DdcP11RequestKind kind, CK_SLOT_ID slot,
                                  GCancellable *cancellable, GError **error);

/* Lets logins and signatures take as long as a person at a PIN pad needs. */
void ddc_channel_allow_for_pin_pad (DdcChannel *channel);

/* From any thread: the helper logs out and exits, and a request under way ends as cancelled. */
void ddc_channel_interrupt (DdcChannel *channel);

/* The helper is gone when this returns. Closing twice is harmless, and freeing closes. */
void ddc_channel_close (DdcChannel *channel);
void ddc_channel_free (DdcChannel *channel);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcChannel, ddc_channel_free)
