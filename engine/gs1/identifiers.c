#include "gs1/identifiers.h"

#include <string.h>

/* clang-format off */
#define EXACTLY(length, content) {DP_GS1_##content, length, length, false}
#define UP_TO(length, content) {DP_GS1_##content, 1, length, false}
#define MAYBE(length, content) {DP_GS1_##content, length, length, true}
#define MAYBE_UP_TO(length, content) {DP_GS1_##content, 1, length, true}
#define COUNTRIES EXACTLY(3, COUNTRY), MAYBE(3, COUNTRY), MAYBE(3, COUNTRY), MAYBE(3, COUNTRY), MAYBE(3, COUNTRY)

/* GS1 General Specifications, section 3, as of July 2026. */
static const struct dp_gs1_identifier identifiers[] = {
    {"00", "", "SSCC", {EXACTLY(18, KEY)}},
    {"01", "03", "GTIN", {EXACTLY(14, KEY)}},
    {"10", "", "lot", {UP_TO(20, TEXT)}},
    {"11", "", "production date", {EXACTLY(6, DATE_OR_MONTH)}},
    {"12", "", "due date", {EXACTLY(6, DATE_OR_MONTH)}},
    {"13", "", "packaging date", {EXACTLY(6, DATE_OR_MONTH)}},
    {"15", "", "best-before date", {EXACTLY(6, DATE_OR_MONTH)}},
    {"16", "", "sell-by date", {EXACTLY(6, DATE_OR_MONTH)}},
    {"17", "", "expiry date", {EXACTLY(6, DATE_OR_MONTH)}},
    {"20", "", "internal variant", {EXACTLY(2, DIGITS)}},
    {"21", "", "serial number", {UP_TO(20, TEXT)}},
    {"22", "", "consumer variant", {UP_TO(20, TEXT)}},
    {"235", "", "third party's serial number", {UP_TO(28, TEXT)}},
    {"240", "241", "part number", {UP_TO(30, TEXT)}},
    {"242", "", "made-to-order variant", {UP_TO(6, DIGITS)}},
    {"243", "", "packaging component", {UP_TO(20, TEXT)}},
    {"250", "", "second serial number", {UP_TO(30, TEXT)}},
    {"251", "", "source reference", {UP_TO(30, TEXT)}},
    {"253", "", "document identifier", {EXACTLY(13, KEY), MAYBE_UP_TO(17, TEXT)}},
    {"254", "", "GLN extension", {UP_TO(20, TEXT)}},
    {"255", "", "coupon number", {EXACTLY(13, KEY), MAYBE_UP_TO(12, DIGITS)}},
    {"30", "", "count", {UP_TO(8, DIGITS)}},
    {"3100", "3165", "measure", {EXACTLY(6, DIGITS)}},
    {"3200", "3295", "measure", {EXACTLY(6, DIGITS)}},
    {"3300", "3375", "measure", {EXACTLY(6, DIGITS)}},
    {"3400", "3495", "measure", {EXACTLY(6, DIGITS)}},
    {"3500", "3575", "measure", {EXACTLY(6, DIGITS)}},
    {"3600", "3695", "measure", {EXACTLY(6, DIGITS)}},
    {"37", "", "count", {UP_TO(8, DIGITS)}},
    {"3900", "3909", "amount", {UP_TO(15, DIGITS)}},
    {"3910", "3919", "currency and amount", {EXACTLY(3, CURRENCY), UP_TO(15, DIGITS)}},
    {"3920", "3929", "price", {UP_TO(15, DIGITS)}},
    {"3930", "3939", "currency and price", {EXACTLY(3, CURRENCY), UP_TO(15, DIGITS)}},
    {"3940", "3943", "discount", {EXACTLY(4, DIGITS)}},
    {"3950", "3955", "unit price", {EXACTLY(6, DIGITS)}},
    {"400", "", "order number", {UP_TO(30, TEXT)}},
    {"401", "", "consignment number", {UP_TO(30, TEXT_KEY)}},
    {"402", "", "shipment number", {EXACTLY(17, KEY)}},
    {"403", "", "routing code", {UP_TO(30, TEXT)}},
    {"410", "417", "GLN", {EXACTLY(13, KEY)}},
    {"420", "", "postcode", {UP_TO(20, TEXT)}},
    {"421", "", "country and postcode", {EXACTLY(3, COUNTRY), UP_TO(9, TEXT)}},
    {"422", "", "country of origin", {EXACTLY(3, COUNTRY)}},
    {"423", "", "countries of first processing", {COUNTRIES}},
    {"424", "", "country of processing", {EXACTLY(3, COUNTRY)}},
    {"425", "", "countries of disassembly", {COUNTRIES}},
    {"426", "", "country of all processing", {EXACTLY(3, COUNTRY)}},
    {"427", "", "region of origin", {UP_TO(3, TEXT)}},
    {"4300", "4311", "company or contact", {UP_TO(35, ESCAPED)}},
    {"4302", "4316", "address", {UP_TO(70, ESCAPED)}},
    {"4307", "4317", "country", {EXACTLY(2, COUNTRY_LETTERS)}},
    {"4308", "", "telephone number", {UP_TO(30, TEXT)}},
    {"4309", "", "position", {EXACTLY(10, LATITUDE), EXACTLY(10, LONGITUDE)}},
    {"4318", "", "return postcode", {UP_TO(20, TEXT)}},
    {"4319", "", "return telephone number", {UP_TO(30, TEXT)}},
    {"4320", "", "service description", {UP_TO(35, ESCAPED)}},
    {"4321", "4323", "delivery flag", {EXACTLY(1, FLAG)}},
    {"4324", "4325", "delivery date and time", {EXACTLY(6, DATE_OR_MONTH), EXACTLY(4, TIME)}},
    {"4326", "", "release date", {EXACTLY(6, DATE)}},
    {"4330", "4333", "temperature", {EXACTLY(6, DIGITS), MAYBE(1, MINUS)}},
    {"7001", "", "NATO stock number", {EXACTLY(13, DIGITS)}},
    {"7002", "", "meat cut", {UP_TO(30, TEXT)}},
    {"7003", "", "expiry date and time", {EXACTLY(6, DATE), EXACTLY(4, TIME)}},
    {"7004", "", "potency", {UP_TO(4, DIGITS)}},
    {"7005", "", "catch area", {UP_TO(12, TEXT)}},
    {"7006", "", "date of first freezing", {EXACTLY(6, DATE)}},
    {"7007", "", "harvest dates", {EXACTLY(6, DATE), MAYBE(6, DATE)}},
    {"7008", "", "species", {UP_TO(3, TEXT)}},
    {"7009", "", "fishing gear", {UP_TO(10, TEXT)}},
    {"7010", "", "production method", {UP_TO(2, TEXT)}},
    {"7011", "", "test-by date", {EXACTLY(6, DATE), MAYBE(4, TIME)}},
    {"7020", "", "refurbishment lot", {UP_TO(20, TEXT)}},
    {"7021", "7022", "status", {UP_TO(20, TEXT)}},
    {"7023", "", "assembly's asset identifier", {UP_TO(30, TEXT_KEY)}},
    {"7030", "7039", "country and processor", {EXACTLY(3, COUNTRY_OR_999), UP_TO(27, TEXT)}},
    {"7040", "", "issuer code", {EXACTLY(1, DIGITS), EXACTLY(1, TEXT), EXACTLY(1, TEXT), EXACTLY(1, IMPORTER)}},
    {"7041", "", "package type", {UP_TO(4, PACKAGE)}},
    {"710", "717", "reimbursement number", {UP_TO(20, TEXT)}},
    {"7230", "7239", "certificate", {EXACTLY(2, TEXT), UP_TO(28, TEXT)}},
    {"7240", "", "protocol", {UP_TO(20, TEXT)}},
    {"7241", "", "media type", {EXACTLY(2, MEDIUM)}},
    {"7242", "", "version control number", {UP_TO(25, TEXT)}},
    {"7250", "", "date of birth", {EXACTLY(8, DATE)}},
    {"7251", "", "date and time of birth", {EXACTLY(8, DATE), EXACTLY(4, TIME)}},
    {"7252", "", "sex", {EXACTLY(1, SEX)}},
    {"7253", "7254", "name", {UP_TO(40, ESCAPED)}},
    {"7255", "", "name suffix", {UP_TO(10, TEXT)}},
    {"7256", "", "full name", {UP_TO(90, ESCAPED)}},
    {"7257", "", "address", {UP_TO(70, ESCAPED)}},
    {"7258", "", "birth order", {EXACTLY(3, ONE_OF_SEVERAL)}},
    {"7259", "", "baby's family name", {UP_TO(40, ESCAPED)}},
    {"8001", "", "roll dimensions",
     {EXACTLY(4, NOT_ZERO), EXACTLY(5, NOT_ZERO), EXACTLY(3, NOT_ZERO), EXACTLY(1, WINDING), EXACTLY(1, DIGITS)}},
    {"8002", "", "mobile telephone identifier", {UP_TO(20, TEXT)}},
    {"8003", "", "returnable asset identifier", {EXACTLY(1, ZERO), EXACTLY(13, KEY), MAYBE_UP_TO(16, TEXT)}},
    {"8004", "", "asset identifier", {UP_TO(30, TEXT_KEY)}},
    {"8005", "", "unit price", {EXACTLY(6, DIGITS)}},
    {"8006", "", "GTIN and piece", {EXACTLY(14, KEY), EXACTLY(4, PIECE)}},
    {"8007", "", "IBAN", {UP_TO(34, IBAN)}},
    {"8008", "", "production date and time", {EXACTLY(6, DATE), EXACTLY(2, TIME), MAYBE(2, SIXTIETH), MAYBE(2, SIXTIETH)}},
    {"8009", "", "sensor indicator", {UP_TO(50, TEXT)}},
    {"8010", "", "component identifier", {UP_TO(30, COMPONENT_KEY)}},
    {"8011", "", "component's serial number", {UP_TO(12, UNPADDED)}},
    {"8012", "", "software version", {UP_TO(20, TEXT)}},
    {"8013", "", "model number", {UP_TO(25, MODEL_KEY)}},
    {"8014", "", "master UDI", {UP_TO(25, DEVICE_KEY)}},
    {"8017", "8018", "service relation number", {EXACTLY(18, KEY)}},
    {"8019", "", "service instance", {UP_TO(10, DIGITS)}},
    {"8020", "", "payment reference", {UP_TO(25, TEXT)}},
    {"8026", "", "GTIN and piece", {EXACTLY(14, KEY), EXACTLY(4, PIECE)}},
    {"8030", "", "digital signature", {UP_TO(90, BASE64)}},
    {"8040", "8041", "IMEI", {EXACTLY(15, DIGITS)}},
    {"8042", "", "embedded SIM", {EXACTLY(32, DIGITS)}},
    {"8043", "", "SIM", {EXACTLY(18, DIGITS), MAYBE_UP_TO(2, DIGITS)}},
    {"8110", "", "coupon", {UP_TO(70, COUPON)}},
    {"8111", "", "loyalty points", {EXACTLY(4, DIGITS)}},
    {"8112", "", "coupon offer", {UP_TO(70, OFFER)}},
    {"8200", "", "product URL", {UP_TO(70, TEXT)}},
    {"90", "", "agreed data", {UP_TO(30, TEXT)}},
    {"91", "99", "internal data", {UP_TO(90, TEXT)}},
};
/* clang-format on */

static bool covers(const struct dp_gs1_identifier *identifier, const char *ai)
{
    const char *first = identifier->first, *last = identifier->last[0] ? identifier->last : first;
    size_t i = 0;
    while (ai[i] && ai[i] >= first[i] && ai[i] <= last[i])
        i++;
    return !ai[i] && !first[i];
}

const struct dp_gs1_identifier *dp_gs1_find(const char *ai)
{
    for (size_t i = 0; i < DP_COUNT(identifiers); i++)
        if (covers(&identifiers[i], ai))
            return &identifiers[i];
    return NULL;
}

bool dp_gs1_length_is_predefined(const char *ai, size_t field_length)
{
    /* 7.8.5: the length of AI and field, by the first two digits. It is fixed for good, even for unassigned AIs. */
    static const struct {
        uint8_t first, last, length;
    } lengths[] = {{0, 0, 20}, {1, 3, 16}, {4, 4, 18}, {11, 19, 8}, {20, 20, 4}, {31, 36, 10}, {41, 41, 16}};
    const int start = (ai[0] - '0') * 10 + ai[1] - '0';
    for (size_t i = 0; i < DP_COUNT(lengths); i++)
        if (start >= lengths[i].first && start <= lengths[i].last)
            return strlen(ai) + field_length == lengths[i].length;
    return false;
}
