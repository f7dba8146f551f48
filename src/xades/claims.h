/* The URIs by which XAdES writes what CAdES writes as OIDs. Results are newly allocated. */
#pragma once

#include <glib.h>

/* COMMITMENT is as in DdcClaims. */
char *ddc_xades_commitment_uri (const char *commitment);
/* The reverse; an unknown URI comes back as it is. */
char *ddc_xades_commitment_name (const char *uri);
/* The OID in "urn:oid:1.2.3"; any other identifier as it is. */
char *ddc_xades_identifier (const char *identifier);
