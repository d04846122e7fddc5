// SPDX-License-Identifier: GPL-2.0
/**
 * DOC: The automaton of a set
 *
 * Aho and Corasick, "Efficient string matching", CACM 18(6), 1975. It takes at
 * most two steps for each byte of text, whatever the patterns are.
 *
 * The sorted patterns lie end to end, and that array is most of the trie. A node
 * is the offset just after its last byte, in the first pattern that has it:
 *
 *	offset	0 1 2 3 4 5 6 7 8
 *	bytes	a d s a d x b e
 *
 * For "ads", "adx" and "be", the node "ad" is 2. Its own pattern goes on with
 * bytes[2], to 3. Any other edge starts another pattern's own part, so there are
 * fewer of them than patterns: here "x", from 2 to 6. A node that has such edges
 * is a fork, and lists them in a record. Other nodes cost four bytes.
 */
#include <linux/errno.h>
#include <linux/prefetch.h>

#include "algos/bulk.h"
#include "algos/word.h"
#include "trie.h"

#define ENDS		BIT(31)		/* the node's own pattern ends here */
#define MATCHES		BIT(30)		/* some pattern does */
#define FORKS		BIT(29)
#define LINK		(FORKS - 1)

static_assert(STRMATCH_SET_MAX_BYTES <= LINK);

/*
 * Up to this many labels are compared a word at a time. A fork with more has a row
 * that gives each byte's edge, so a step is bounded, at 15 bytes an edge or less.
 */
#define FEW_EDGES	16

/* After the children come their labels, in whole words, or the row and then the labels. */
struct fork {
	u32 suffix_link;
	u32 edges;
	u32 children[];
};

static u32 fork_words(u32 edges)
{
	u32 bytes = ALIGN(edges, 8) + (edges > FEW_EDGES ? 256 : 0);

	return edges ? (sizeof(struct fork) + bytes) / sizeof(u32) + edges : 0;
}

static __always_inline struct fork *fork_of(const struct sm_trie *trie, u32 link)
{
	return (struct fork *)(trie->forks + (link & LINK));
}

static __always_inline u32 fork_child(const struct fork *fork, u8 byte)
{
	const u8 *labels = (const u8 *)(fork->children + fork->edges);
	unsigned long marks;
	u32 edge;

	if (fork->edges > FEW_EDGES) {
		edge = labels[byte];
		return labels[256 + edge] == byte ? fork->children[edge] : SM_ROOT;
	}
	for (edge = 0; edge < fork->edges; edge += SM_WORD) {
		marks = sm_zero_bytes(sm_get_word(labels + edge) ^ sm_repeat(byte));
		if (marks) {
			edge += sm_first_mark(marks);
			return edge < fork->edges ? fork->children[edge] : SM_ROOT;
		}
	}
	return SM_ROOT;
}

static u32 suffix_link(const struct sm_trie *trie, u32 node)
{
	u32 link = trie->links[node];

	return link & FORKS ? fork_of(trie, link)->suffix_link : link & LINK;
}

/* The node of the longest suffix of @node's string and the folded @byte. */
static __always_inline u32 step(const struct sm_trie *trie, const u8 *bytes, u32 node, u8 byte)
{
	while (node != SM_ROOT) {
		u32 link = trie->links[node], child;

		sm_count(1);
		if (bytes[node] == byte && !(link & ENDS))
			return node + 1;
		if (!(link & FORKS)) {
			node = link & LINK;
			continue;
		}
		child = fork_child(fork_of(trie, link), byte);
		if (child != SM_ROOT)
			return child;
		node = fork_of(trie, link)->suffix_link;
	}
	sm_count(1);
	return trie->root[byte];
}

/* Moves *@node along @text. Stops just after the first match, and gives its end, or SM_NONE. */
unsigned int sm_trie_run(const struct sm_trie *trie, const struct sm_list *list, u32 *node,
			 const u8 *text, unsigned int len)
{
	const u8 *fold = list->fold, *bytes = list->bytes;
	unsigned int pos;
	u32 at = *node;

	for (pos = 0; pos < len; pos++) {
		at = step(trie, bytes, at, fold[text[pos]]);
		if (unlikely(trie->links[at] & MATCHES))
			break;
	}
	*node = at;
	return pos < len ? pos + 1 : SM_NONE;
}

/*
 * The rank of the longest pattern that ends at *@node, or SM_NONE. Moves *@node
 * past it, so that the next call gives the next shorter one.
 */
u32 sm_trie_take_match(const struct sm_trie *trie, const struct sm_list *list, u32 *node)
{
	u32 at = *node, low = 0, high = list->count;

	if (!(trie->links[at] & MATCHES))
		return SM_NONE;
	while (!(trie->links[at] & ENDS))
		at = suffix_link(trie, at);
	*node = suffix_link(trie, at);

	while (high - low > 1) {
		u32 middle = (low + high) / 2;

		if (list->start[middle] < at)
			low = middle;
		else
			high = middle;
	}
	return low;
}

/*
 * Where a pattern's own part hangs in the trie: below @parent, which has @depth bytes.
 * @suffix is the last suffix link that was set in that part.
 */
struct branch {
	u32 rank;
	u32 parent;
	u32 depth;
	u32 suffix;
};

/* Gives the words that the forks need, and leaves the number of its edges in each one's link. */
static long find_branches(struct sm_trie *trie, const struct sm_list *list,
			  struct branch *branches, struct sm_builder *builder)
{
	u32 *path = trie->root;		/* on loan: the last pattern's node at each depth */
	long words = 0;
	u32 rank;

	for (rank = 0; rank < list->count; rank++) {
		u32 len = sm_list_len(list, rank), depth = 0, edges;
		const u8 *bytes = sm_list_bytes(list, rank);

		/* This pattern sorts after the last, so it cannot end first. */
		while (rank && depth < sm_list_len(list, rank - 1) &&
		       bytes[depth] == sm_list_bytes(list, rank - 1)[depth])
			depth++;
		branches[rank] = (struct branch){ rank, path[depth], depth, SM_ROOT };
		if (depth) {
			edges = trie->links[path[depth]]++ & LINK;
			words += fork_words(edges + 1) - fork_words(edges);
		}
		while (++depth <= len)
			path[depth] = list->start[rank] + depth;
		trie->links[path[len]] = ENDS | MATCHES;
		if (sm_builder_killed(builder, len))
			return -EINTR;
	}
	memset(trie->root, 0, sizeof(trie->root));
	return words;
}

/* Until the suffix links are set, a fork counts in its own the edges that it has got. */
static void add_edge(struct sm_trie *trie, u32 parent, u8 byte, u32 child, u32 *words_used)
{
	u32 *link = &trie->links[parent], edges = *link & LINK, edge;
	struct fork *fork;
	u8 *labels;

	if (!(*link & FORKS)) {
		*link = (*link & ~LINK) | FORKS | *words_used;
		*words_used += fork_words(edges);
		fork_of(trie, *link)->edges = edges;
	}
	fork = fork_of(trie, *link);
	edge = fork->suffix_link++;
	fork->children[edge] = child;
	labels = (u8 *)(fork->children + fork->edges);
	if (fork->edges > FEW_EDGES) {
		labels[byte] = edge;
		labels += 256;
	}
	labels[edge] = byte;
}

static int add_edges(struct sm_trie *trie, const struct sm_list *list,
		     const struct branch *branches, struct sm_builder *builder)
{
	u32 rank, words_used = 0;

	for (rank = 0; rank < list->count; rank++) {
		u32 child = list->start[rank] + branches[rank].depth + 1;
		u8 byte = list->bytes[child - 1];

		if (branches[rank].parent == SM_ROOT)
			trie->root[byte] = child;
		else
			add_edge(trie, branches[rank].parent, byte, child, &words_used);
		if (sm_builder_killed(builder, 1))
			return -EINTR;
	}
	return 0;
}

static void link_node(struct sm_trie *trie, u32 node, u32 suffix)
{
	u32 *link = &trie->links[node];

	*link |= trie->links[suffix] & MATCHES;
	if (*link & FORKS)
		fork_of(trie, *link)->suffix_link = suffix;
	else
		*link |= suffix;
}

/* In a million patterns each node misses the cache three times. This hides a third of that. */
#define AHEAD	8

static __always_inline void fetch_ahead(const struct sm_trie *trie, const struct sm_list *list,
					const struct branch *branch, u32 depth)
{
	const struct branch *far = branch + 2 * AHEAD;
	u32 node = list->start[far->rank] + depth, link = trie->links[branch[AHEAD].suffix];

	prefetch(&trie->links[node + 1]);
	prefetch(&list->bytes[node]);
	prefetch(&trie->links[far->suffix]);
	prefetch(&list->bytes[far->suffix]);
	if (link & FORKS)
		prefetch(fork_of(trie, link));
}

/* A suffix link needs those of all shorter nodes. Each round drops the patterns that end. */
static int link_suffixes(struct sm_trie *trie, const struct sm_list *list,
			 struct branch *branches, struct sm_builder *builder)
{
	u32 count = list->count, depth, i, kept;

	for (depth = 0; count; depth++, count = kept) {
		for (i = 0, kept = 0; i < count; i++) {
			struct branch branch = branches[i];
			u32 node = list->start[branch.rank] + depth + 1;

			if (i + 2 * AHEAD < count)
				fetch_ahead(trie, list, &branches[i], depth);
			if (depth == branch.depth)
				branch.suffix = suffix_link(trie, branch.parent);
			if (depth >= branch.depth) {
				if (depth)
					branch.suffix = step(trie, list->bytes, branch.suffix,
							     list->bytes[node - 1]);
				link_node(trie, node, branch.suffix);
			}
			if (node < list->start[branch.rank + 1])
				branches[kept++] = branch;
			if (sm_builder_killed(builder, 1))
				return -EINTR;
		}
	}
	return 0;
}

static int build(struct sm_trie *trie, const struct sm_list *list, struct branch *branches,
		 struct sm_builder *builder)
{
	long words = find_branches(trie, list, branches, builder);

	if (words < 0)
		return words;
	trie->forks = sm_builder_keep(builder, words, sizeof(u32));
	if (!trie->forks)
		return -ENOMEM;
	return add_edges(trie, list, branches, builder) ?:
	       link_suffixes(trie, list, branches, builder);
}

int sm_trie_build(struct sm_trie *trie, const struct sm_list *list, struct sm_builder *builder)
{
	struct branch *branches = sm_builder_borrow(builder, list->count, sizeof(*branches));
	int err = -ENOMEM;

	trie->links = sm_builder_keep(builder, list->start[list->count] + 1, sizeof(u32));
	if (branches && trie->links)
		err = build(trie, list, branches, builder);
	kvfree(branches);
	return err;
}

void sm_trie_release(struct sm_trie *trie)
{
	kvfree(trie->links);
	kvfree(trie->forks);
}
