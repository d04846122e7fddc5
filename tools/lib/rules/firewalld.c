// SPDX-License-Identifier: GPL-2.0
/* Reads firewalld's direct.xml, whose <rule> and <passthrough> elements hold iptables options. */
#include <expat.h>
#include <iconv.h>

#include "formats.h"
#include "tools/lib/compare.h"
#include "tools/lib/memory.h"
#include "tools/lib/text/text.h"

/* expat 2.9 brought this, and deprecates the old name. */
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentLineNumber64 XML_GetCurrentLineNumber
#endif

struct xml_reader {
	XML_Parser parser;
	struct rule_set *set;
	const struct known_sets *sets;
	/* The open element, if @line is not 0: */
	unsigned int line;
	enum program program;
	char *table, *text;
	size_t len, capacity;
};

bool is_firewalld_xml(const char *text)
{
	const char *start = text + strspn(text, " \t\n");

	if (starts_with(start, "<?xml") || starts_with(start, "<!"))
		return strstr(start, "<direct");
	return starts_with(start, "<direct");
}

static bool holds_options(const char *element)
{
	return !strcmp(element, "rule") || !strcmp(element, "passthrough");
}

static void add_text(void *arg, const char *text, int len)
{
	struct xml_reader *reader = arg;

	if (!reader->line)
		return;
	reader->text = make_room(reader->text, &reader->capacity, reader->len + len, 1);
	memcpy(reader->text + reader->len, text, len);
	reader->len += len;
}

static void start_element(void *arg, const char *name, const char **attribute)
{
	struct xml_reader *reader = arg;

	if (!holds_options(name))
		return;
	reader->line = XML_GetCurrentLineNumber64(reader->parser);
	reader->program = PROGRAM_UNKNOWN;
	reader->len = 0;
	free(reader->table);
	reader->table = NULL;
	for (; *attribute; attribute += 2) {
		if (!strcmp(attribute[0], "ipv"))
			reader->program = firewalld_program(attribute[1]);
		else if (!strcmp(attribute[0], "table"))
			reader->table = must(strdup(attribute[1]));
	}
}

static void end_element(void *arg, const char *name)
{
	struct xml_reader *reader = arg;
	struct surroundings around = {
		.program = reader->program, .table = reader->table, .is_rule = true
	};
	struct command command;

	if (!holds_options(name) || !reader->line)
		return;
	add_text(reader, "", 1);
	script_split_arguments(reader->text, &command);
	command.line = reader->line;
	if (command.count)
		judge_command(reader->set, &command, &around, reader->sets);
	command_release(&command);
	reader->line = 0;
}

/* Decoding has made UTF-8 of UTF-16, whatever the file declares. */
static const char *known_encoding(const char *text)
{
	const u8 *at = (const u8 *)text;

	while (*at && utf8_len(at))
		at += utf8_len(at);
	return *at ? NULL : "UTF-8";
}

/* expat knows only Latin-1 of the code pages; firewalld takes any with one byte a character. */
static int learn_code_page(void *arg, const char *name, XML_Encoding *encoding)
{
	iconv_t converter = iconv_open("WCHAR_T", name);
	size_t i;

	if (converter == (iconv_t)-1)
		return XML_STATUS_ERROR;
	for (i = 0; i < ARRAY_SIZE(encoding->map); i++) {
		wchar_t character = -1;
		char byte = i, *in = &byte, *out = (char *)&character;
		size_t left = 1, room = sizeof(character);

		iconv(converter, &in, &left, &out, &room);
		iconv(converter, NULL, NULL, &out, &room);
		encoding->map[i] = character;
	}
	iconv_close(converter);
	return XML_STATUS_OK;
}

void read_firewalld_xml(struct rule_set *set, const char *text, const struct known_sets *sets)
{
	struct xml_reader reader = {
		.parser = must(XML_ParserCreate(known_encoding(text))), .set = set, .sets = sets
	};

	XML_SetUserData(reader.parser, &reader);
	XML_SetElementHandler(reader.parser, start_element, end_element);
	XML_SetCharacterDataHandler(reader.parser, add_text);
	XML_SetUnknownEncodingHandler(reader.parser, learn_code_page, NULL);
	if (XML_Parse(reader.parser, text, strlen(text), true) != XML_STATUS_OK) {
		set->refusal = format_text("not well-formed XML, which firewalld refuses too: %s",
					   XML_ErrorString(XML_GetErrorCode(reader.parser)));
		set->refusal_line = XML_GetCurrentLineNumber64(reader.parser);
	}
	XML_ParserFree(reader.parser);
	free(reader.table);
	free(reader.text);
}
