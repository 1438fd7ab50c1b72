#include "job/data/archive.h"

#include "base/cancel.h"
#include "base/io.h"
#include "base/job_limits.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>
#include <unzip.h>

enum { PIECE_BYTES = 64 * 1024, LONGEST_TAG = 1024 * 1024, DEEPEST = 100, IGNORING_CASE = 2, ENCRYPTED = 1 };

/* Expat remembers every name of an element or an attribute that it has seen. */
enum { MOST_PARSER_BYTES = 32 << 20 };

#define DAMAGED "the spreadsheet is damaged (%s); open it and save it again"

struct archive {
    int fd;
    off_t size, at;
    unzFile zip;
};

static voidpf open_file(voidpf archive, const void *name, int mode)
{
    (void)name, (void)mode;
    return archive;
}

static uLong read_file(voidpf opaque, voidpf stream, void *bytes, uLong length)
{
    struct archive *archive = stream;
    struct fault unread;
    (void)opaque;
    if ((uint64_t)(archive->size - archive->at) < length)
        length = (uLong)(archive->size - archive->at);
    if (!io_read_at(archive->fd, bytes, length, archive->at, &unread))
        return 0;
    archive->at += (off_t)length;
    return length;
}

static ZPOS64_T tell_file(voidpf opaque, voidpf stream)
{
    (void)opaque;
    return (ZPOS64_T)((struct archive *)stream)->at;
}

static long seek_file(voidpf opaque, voidpf stream, ZPOS64_T offset, int origin)
{
    struct archive *archive = stream;
    (void)opaque;
    const off_t base = origin == ZLIB_FILEFUNC_SEEK_END   ? archive->size
                       : origin == ZLIB_FILEFUNC_SEEK_CUR ? archive->at
                                                          : 0;
    if (offset > (ZPOS64_T)(archive->size - base))
        return -1;
    archive->at = base + (off_t)offset;
    return 0;
}

static int do_nothing(voidpf opaque, voidpf stream)
{
    (void)opaque, (void)stream;
    return 0;
}

struct archive *archive_open(int fd, off_t size, struct fault *fault)
{
    struct archive *archive = malloc(sizeof *archive);
    if (!archive) {
        (void)FAIL_MEMORY(fault);
        return NULL;
    }
    *archive = (struct archive){.fd = fd, .size = size};
    zlib_filefunc64_def file = {open_file, read_file, NULL, tell_file, seek_file, do_nothing, do_nothing, archive};
    archive->zip = unzOpen2_64("", &file);
    if (archive->zip)
        return archive;
    free(archive);
    fault_describe(fault, DAMAGED, "its end is missing");
    return NULL;
}

void archive_close(struct archive *archive)
{
    (void)unzClose(archive->zip);
    free(archive);
}

bool archive_has(struct archive *archive, const char *name)
{
    return unzLocateFile(archive->zip, name, IGNORING_CASE) == UNZ_OK;
}

/* ---- XML ---- */

struct parsing {
    XML_Parser parser;
    const struct xml_reader *reader;
    size_t depth, quiet_bytes;
    struct fault *fault;
    bool failed;
};

static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

size_t xml_count(const char **attributes, const char *name, size_t absent, size_t most)
{
    const char *text = xml_attribute(attributes, name);
    if (*text < '0' || *text > '9')
        return absent;
    const unsigned long count = strtoul(text, NULL, 10);
    return count < most ? count : most;
}

bool cell_text_add(struct buffer *cell, struct slice text, struct fault *fault)
{
    buffer_add(cell, text.text, text.length);
    if (cell->failed)
        return FAIL_MEMORY(fault);
    return cell->length <= LIMIT_CELL_BYTES ||
           FAIL(fault, "a cell is over the limit of %d KiB; shorten it", LIMIT_CELL_BYTES >> 10);
}

static void note_result(struct parsing *parsing, bool good)
{
    parsing->quiet_bytes = 0;
    parsing->failed = !good;
    if (!good)
        (void)XML_StopParser(parsing->parser, XML_FALSE);
}

static void on_open(void *argument, const XML_Char *name, const XML_Char **attributes)
{
    struct parsing *parsing = argument;
    if (!parsing->failed)
        note_result(parsing,
                    (++parsing->depth <= DEEPEST || FAIL(parsing->fault, DAMAGED, "it is nested too deeply")) &&
                        parsing->reader->open(parsing->reader->context, local_name(name), attributes, parsing->fault));
}

static void on_close(void *argument, const XML_Char *name)
{
    struct parsing *parsing = argument;
    parsing->depth--;
    if (!parsing->failed && parsing->reader->close)
        note_result(parsing, parsing->reader->close(parsing->reader->context, local_name(name), parsing->fault));
}

static void on_text(void *argument, const XML_Char *text, int length)
{
    struct parsing *parsing = argument;
    if (!parsing->failed && parsing->reader->text)
        note_result(parsing, parsing->reader->text(parsing->reader->context, (struct slice){text, (size_t)length},
                                                   parsing->fault));
}

/* No spreadsheet declares a document type. Refusing one leaves no way to define entities. */
static void on_doctype(void *argument, const XML_Char *name, const XML_Char *system, const XML_Char *public,
                       int has_subset)
{
    struct parsing *parsing = argument;
    (void)name, (void)system, (void)public, (void)has_subset;
    note_result(parsing, FAIL(parsing->fault, DAMAGED, "it declares a document type"));
}

/* Expat's allocator gets no context, so the count is the thread's. Each block starts with its size. */
static _Thread_local size_t parser_bytes;

static void *counted_realloc(void *memory, size_t size)
{
    max_align_t *block = memory ? (max_align_t *)memory - 1 : NULL;
    const size_t before = block ? *(size_t *)(void *)block : 0;
    if (size > MOST_PARSER_BYTES || parser_bytes - before + size > MOST_PARSER_BYTES ||
        !(block = realloc(block, sizeof *block + size)))
        return NULL;
    parser_bytes += size - before;
    *(size_t *)(void *)block = size;
    return block + 1;
}

static void *counted_malloc(size_t size)
{
    return counted_realloc(NULL, size);
}

static void counted_free(void *memory)
{
    max_align_t *block = memory ? (max_align_t *)memory - 1 : NULL;
    parser_bytes -= block ? *(size_t *)(void *)block : 0;
    free(block);
}

static bool parse_entry(struct archive *archive, struct parsing *parsing)
{
    for (int length = 1; length > 0;) {
        void *piece = XML_GetBuffer(parsing->parser, PIECE_BYTES);
        if (!piece)
            return FAIL_MEMORY(parsing->fault);
        length = unzReadCurrentFile(archive->zip, piece, PIECE_BYTES);
        if (length < 0)
            return FAIL(parsing->fault, DAMAGED, "it cannot be unpacked");
        parsing->quiet_bytes += (size_t)length;
        if (XML_ParseBuffer(parsing->parser, length, length == 0) != XML_STATUS_OK)
            return !parsing->failed &&
                   FAIL(parsing->fault, DAMAGED, XML_ErrorString(XML_GetErrorCode(parsing->parser)));
        if (parsing->quiet_bytes > LONGEST_TAG)
            return FAIL(parsing->fault, "the spreadsheet has a tag that is over the limit of %d MiB; save it again",
                        LONGEST_TAG >> 20);
        if (!cancel_check(parsing->fault))
            return false;
    }
    return true;
}

/* minizip gives no more bytes than the entry states, so that size can be trusted as a bound. */
bool archive_read_xml(struct archive *archive, const char *name, const struct xml_reader *reader, struct fault *fault)
{
    static const XML_Memory_Handling_Suite memory = {counted_malloc, counted_realloc, counted_free};
    unz_file_info64 entry;
    if (!archive_has(archive, name) ||
        unzGetCurrentFileInfo64(archive->zip, &entry, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK)
        return FAIL(fault, DAMAGED, "a part is missing");
    if (entry.uncompressed_size > LIMIT_UNPACKED_BYTES)
        return FAIL(fault, "the spreadsheet is over the limit of %d MiB when unpacked; print it in parts",
                    LIMIT_UNPACKED_BYTES >> 20);
    if (entry.flag & ENCRYPTED || unzOpenCurrentFile(archive->zip) != UNZ_OK)
        return FAIL(fault, DAMAGED, "it cannot be unpacked");
    struct parsing parsing = {.parser = XML_ParserCreate_MM(NULL, &memory, NULL), .reader = reader, .fault = fault};
    bool good = parsing.parser || FAIL_MEMORY(fault);
    if (good) {
        XML_SetUserData(parsing.parser, &parsing);
        XML_SetElementHandler(parsing.parser, on_open, on_close);
        XML_SetCharacterDataHandler(parsing.parser, on_text);
        XML_SetStartDoctypeDeclHandler(parsing.parser, on_doctype);
        good = parse_entry(archive, &parsing);
        XML_ParserFree(parsing.parser);
    }
    const bool whole = unzCloseCurrentFile(archive->zip) == UNZ_OK;
    return good && (whole || FAIL(fault, DAMAGED, "a checksum is wrong"));
}
