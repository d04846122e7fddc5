// SPDX-License-Identifier: GPL-2.0
/*
 * What a search's speed depends on is modelled: packet sizes, the frequencies
 * of bytes, the keywords of text protocols, and the fields that hold host names.
 * Checksums and other lengths inside the payloads are not.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "traffic.h"

#define HOST_START	"www."
#define HOST_END	".example.com"

struct writer {
	u64 *seed;
	u8 *packet;
	unsigned int len;
};

/*
 * In a template, a byte after '%' stands for something random: w a word, d a
 * number, x eight hex digits, b a byte, k a key of 32 bytes, l a DNS label,
 * h a host name, n TLS's extension with one, s a sentence.  %0 is a zero byte.
 */
struct kind {
	unsigned int percent;
	bool udp;
	u16 port;
	const char *start;
	const char *filler;	/* repeated up to a length from min_len to max_len */
	unsigned int min_len, max_len;
};

static const struct kind kinds[] = {
	/* Bare acknowledgements. */
	{ 24, false, 443, "" },
	/* TLS: full segments, short records, and the client's greeting. */
	{ 24, false, 443, "", "%b", TRAFFIC_MTU, TRAFFIC_MTU },
	{ 9, false, 443, "\x17\x03\x03%b%b", "%b", 80, 700 },
	{ 2, false, 443,
	  "\x16\x03\x01\x02%0\x01%0\x01\xfc\x03\x03%k%0\x06\x13\x01\x13\x02\xc0\x2b\x01%0%0\n"
	  "%0\x04%0\x02%0\x1d%n%0\x10%0\x0e\x02h2\x08http/1.1%0\x33%0\x26%k%0\x15",
	  "%0", 569, 569 },
	/* QUIC. */
	{ 5, true, 443, "", "%b", 1228, 1378 },
	/* DNS queries and answers. */
	{ 7, true, 53, "%b%b\x01%0%0\x01%0%0%0%0%0%0%l%l\003com%0%0\x01%0\x01" },
	{ 7, true, 53, "%b%b\x81\x80%0\x01%0\x02%0%0%0%0%l%l\003net%0%0\x01%0\x01",
	  "\xc0\x0c%0\x01%0\x01%0%0\x01%b%0\x04%b%b%b%b", 80, 260 },
	/* HTTP requests, response headers, and bodies of HTML and JSON. */
	{ 9, false, 80,
	  "GET /%w/%w/%w-%d.html?%w=%x HTTP/1.1\r\nHost: %h\r\n"
	  "User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:%d.0) Gecko/20100101 Firefox/%d.0\r\n"
	  "Accept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8\r\n"
	  "Accept-Language: en-US,en;q=0.5\r\nAccept-Encoding: gzip, deflate\r\n"
	  "Referer: http://%h/%w/\r\nConnection: keep-alive\r\nCookie: id=%x",
	  "; %w=%x%x", 450, 900 },
	{ 4, false, 80,
	  "HTTP/1.1 200 OK\r\nDate: Mon, %d Mar 2024 %d:%d:%d GMT\r\nServer: nginx/1.%d.0\r\n"
	  "Content-Type: text/html; charset=utf-8\r\nContent-Length: %d%d\r\nETag: \"%x-%x\"\r\n"
	  "Cache-Control: public, max-age=%d00\r\nVary: Accept-Encoding\r\n\r\n<!DOCTYPE html>\n",
	  "<link rel=\"%w\" href=\"/%w/%x.css\">\n", 350, TRAFFIC_MTU },
	{ 5, false, 80, "",
	  "    <div class=\"%w-%w\">\n      <p>%s %s</p>\n      <a href=\"//%h/%w\">%w</a></div>\n",
	  TRAFFIC_MTU, TRAFFIC_MTU },
	{ 2, false, 80, "[", "{\"id\":%d%d,\"%w\":\"%w\",\"%w\":true,\"text\":\"%s\"},", 200, 1200 },
	/* SIP. */
	{ 2, true, 5060,
	  "REGISTER sip:%h SIP/2.0\r\nVia: SIP/2.0/UDP 192.0.2.%d:5060;branch=z9hG4bK%x\r\n"
	  "Max-Forwards: 70\r\nFrom: <sip:%d%d@%h>;tag=%x\r\nTo: <sip:%d%d@%h>\r\n"
	  "Call-ID: %x%x\r\nCSeq: %d REGISTER\r\nUser-Agent: %w phone %d.%d\r\n"
	  "Expires: 3600\r\nContent-Length: 0\r\n\r\n" },
};

/* Common words first: a word's chance falls with its place. */
static const char * const words[] = {
	"the", "of", "and", "to", "in", "is", "for", "that", "with", "on", "you", "this", "are",
	"from", "new", "home", "page", "more", "about", "search", "news", "time", "site", "help",
	"view", "online", "service", "price", "people", "world", "music", "product", "system",
	"policy", "number", "support", "message", "video", "school", "review", "order", "privacy",
	"company", "group", "travel", "report", "member", "account", "image", "static", "media",
	"cloud", "update", "weather", "kitchen", "journal", "quality", "example", "public", "zone",
};

/* The generator is SplitMix64.  Returns a number from 0 to @limit - 1. */
u32 random_below(u64 *seed, u32 limit)
{
	u64 mix = *seed += 0x9e3779b97f4a7c15ULL;

	mix = (mix ^ mix >> 30) * 0xbf58476d1ce4e5b9ULL;
	mix = (mix ^ mix >> 27) * 0x94d049bb133111ebULL;
	return (mix >> 32) * limit >> 32;
}

static void put_byte(struct writer *w, u8 byte)
{
	if (w->len < TRAFFIC_MTU)
		w->packet[w->len++] = byte;
}

static void put_text(struct writer *w, const char *text)
{
	while (*text)
		put_byte(w, *text++);
}

static const char *random_word(u64 *seed)
{
	return words[random_below(seed, 1 + random_below(seed, ARRAY_SIZE(words)))];
}

/* The extension's type and length, its list's length, and the name's type and length. */
static void put_server_name_head(struct writer *w, u8 len)
{
	const u8 head[] = { 0, 0, 0, len + 5, 0, len + 3, 0, 0, len };
	unsigned int i;

	for (i = 0; i < sizeof(head); i++)
		put_byte(w, head[i]);
}

static void put_field(struct writer *w, char field)
{
	const char *word = random_word(w->seed);
	unsigned int i;

	switch (field) {
	case '0':
		put_byte(w, 0);
		break;
	case 'b':
		put_byte(w, random_below(w->seed, 256));
		break;
	case 'k':
		for (i = 0; i < 32; i++)
			put_byte(w, random_below(w->seed, 256));
		break;
	case 'd':
		put_byte(w, '1' + random_below(w->seed, 9));
		put_byte(w, '0' + random_below(w->seed, 10));
		break;
	case 'x':
		for (i = 0; i < 8; i++)
			put_byte(w, "0123456789abcdef"[random_below(w->seed, 16)]);
		break;
	case 'l':
		put_byte(w, strlen(word));
		fallthrough;
	case 'w':
		put_text(w, word);
		break;
	case 'n':
		put_server_name_head(w, strlen(HOST_START HOST_END) + strlen(word));
		fallthrough;
	case 'h':
		put_text(w, HOST_START);
		put_text(w, word);
		put_text(w, HOST_END);
		break;
	case 's':
		for (i = 4 + random_below(w->seed, 10); i; i--) {
			put_text(w, random_word(w->seed));
			put_byte(w, i > 1 ? ' ' : '.');
		}
		break;
	}
}

static void put_template(struct writer *w, const char *template)
{
	for (; *template; template++) {
		if (*template == '%')
			put_field(w, *++template);
		else
			put_byte(w, *template);
	}
}

static void put_headers(struct writer *w, const struct kind *kind)
{
	put_template(w, "\x45%0%0%0%b%b\x40%0\x40");
	put_byte(w, kind->udp ? 17 : 6);
	put_template(w, "%b%b\xc0%0\x02%b\xc6\x33\x64%b%b%b");
	put_byte(w, kind->port >> 8);
	put_byte(w, kind->port);
	if (kind->udp)
		put_template(w, "%0%b%b%b");
	else
		put_template(w, "%b%b%b%b%b%b%b%b\x80\x10\x01\xf6%b%b%0%0\x01\x01\x08\n%b%b%b%b%b%b%b%b");
}

/* Writes the next packet, from its IPv4 header on, and returns its length. */
unsigned int traffic_packet(u64 *seed, u8 packet[TRAFFIC_MTU])
{
	struct writer w = { .seed = seed, .packet = packet };
	unsigned int pick = random_below(seed, 100), len;
	const struct kind *kind = kinds;

	for (; pick >= kind->percent && kind < &kinds[ARRAY_SIZE(kinds) - 1]; kind++)
		pick -= kind->percent;

	put_headers(&w, kind);
	put_template(&w, kind->start);
	len = kind->min_len + random_below(seed, kind->max_len - kind->min_len + 1);
	while (w.len < len)
		put_template(&w, kind->filler);

	packet[2] = w.len >> 8;
	packet[3] = w.len;
	return w.len;
}
