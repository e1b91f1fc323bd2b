/* The release's number, for --version, the OpenAPI document and the packages. */
#pragma once

#define CANDELA_VERSION "1.0.0"
