/* Making the structures of tokens.h from what the helper reports. */
#pragma once

#include "pkcs11/message.h"
#include "pkcs11/registry.h"
#include "pkcs11/tokens.h"

/* INFO is all zeros if the module did not load. */
DdcModule *ddc_module_new (DdcModuleSpec *spec, const CK_INFO *info);
/* Borrowed. */
const DdcModuleSpec *ddc_module_spec (const DdcModule *module);

/* FALSE for an empty reader, and for a blank token such as the spare one of SoftHSM. */
gboolean ddc_p11_slot_has_token (const DdcP11Slot *slot);
/* Without mechanisms and contents as yet. */
DdcToken *ddc_token_new (DdcModule *module, const DdcP11Slot *slot);
DdcTokenFlags ddc_token_flags (const CK_TOKEN_INFO *info);

/* Takes over URI. */
DdcTokenKey *ddc_token_key_new (DdcToken *token, const DdcP11Object *object, GBytes *certificate,
                                char *uri);
