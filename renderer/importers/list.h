/* Every other program's scene format that Candela reads. They are tried in this order; importer.h
 * says what each must have. */
#pragma once

// clang-format off
#define IMPORTERS(KIND) \
    KIND(1, CSE167, cse167) \
    KIND(3, CS1230_INI, cs1230_ini) \
    KIND(2, CS1230, cs1230)
// clang-format on
