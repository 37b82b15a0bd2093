// The functions that instrumented shaders call. scripts/build-runtime makes runtime.spv of this.
//
// Drivers inline them at every call, so they are small and have few branches and loads. The
// structs and numbers are those of abi.rs, which explains them; a test holds the two equal.
#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require

#define u64 uint64_t
#define POINTER(ALIGN) layout(buffer_reference, std430, buffer_reference_align = ALIGN) buffer

const u64 INDEX_BITS = 20, INDEX_MASK = 1048575, NULL_PAGE = 4096, SPREAD = 11400714819323198485ul;
const u64 BUCKETS = 16384, OWNER_SHIFT = 40, KIND_BUFFER = 0, KIND_SAMPLER = 2;
const u64 SITE_SHIFT = 40, SCOPE_SHIFT = 8, PART = 1024, LAST = 2048, REPORT_WORDS = 5;
const u64 UNKNOWN_ID = 1, DESTROYED = 2, MISMATCH = 3, FORBIDDEN = 4, PAST_TABLE = 5;
const u64 PAST_DESCRIPTOR = 6, BAD_ADDRESS = 7, MISALIGNED = 8, READ_ONLY = 9;
const u64 TARGET_SHIFT = 16, LOG_HEAD = 10245, LOG_LOST = 10246, LOG_ENTRIES = 262144, LOG_WORDS = 12;
const u64 BLOCK_SHIFT = 9, LOG_TARGET_SHIFT = 44, LOD_SAMPLED = 1, QUIET = 16777216;

// How many entries a report tries in each part of the table.
#define PROBES 8
// The same for the log.
#define LOG_PROBES 32

struct Header
{
    u64 ticket, version, buckets, root, reports, zeros, sink, scope;
    u64 forbidden, forbidden_first, forbidden_len, missing, write_root, log, command, capacities[6];
};
layout(set = 3, binding = 8, std430) readonly buffer Bound { Header bound; };

POINTER(8) Word { u64 value; };
POINTER(8) Record { u64 id, next, since, stamp, facts, size, empty_from, from; };
POINTER(8) Node { u64 start, end, below, above; };
POINTER(4) Tally { uint key, count; };
POINTER(4) Half { uint value; };
POINTER(8) Lost { u64vec2 what; };
POINTER(16) Key { uvec4 halves; };

Header header;
// Whether a bad buffer ID has been turned into a null pointer, whose use is no second fault.
bool nulled;
// The index of the resource that check_id last let through, or 0.
u64 target;

// The entry point calls this first.
void begin()
{
    header = bound;
    nulled = false;
}

// Unlike `?:`, these never branch.
#define CHOOSE(condition, yes, no) mix(u64(no), u64(yes), condition)
#define BOTH(a, b) all(bvec2(a, b))
#define EITHER(a, b) any(bvec2(a, b))
#define MIN(a, b) CHOOSE((a) < (b), a, b)
#define MAX(a, b) CHOOSE((a) < (b), b, a)

// Counts a fault. Faults share an entry if they have the same site, code and `group`.
void report(const u64 site, const u64 code, const u64 group, const u64 subject, const u64 first, const u64 second)
{
    u64 place = site << SITE_SHIFT | header.scope << SCOPE_SHIFT | code;
    u64 entry;
    [[dont_unroll]] for (u64 tried = 0;; tried++)
    {
        bool early = tried < PROBES, last = tried == 2 * PROBES;
        u64 hash = CHOOSE(early, place + group * SPREAD, place);
        hash = (hash ^ hash >> 29) * SPREAD;
        u64 slot = CHOOSE(early, 0, PART) + ((hash >> 54) + tried & PART - 1);
        entry = header.reports + CHOOSE(last, LAST, slot) * (REPORT_WORDS * 8);
        uint key = uint(hash >> 32) | 1, before = atomicCompSwap(Tally(entry).key, 0, key);
        if (any(bvec3(before == 0, before == key, last))) break;
    }
    if (atomicAdd(Tally(entry).count, 1) == 0)
    {
        // One store in a loop compiles much faster than four.
        [[dont_unroll]] for (u64 word = 1; word < REPORT_WORDS; word++)
        {
            u64 detail = CHOOSE(word == 2, subject, CHOOSE(word == 3, first, second));
            Word(entry + word * 8).value = CHOOSE(word == 1, place, detail);
        }
    }
}

// The address of the ID's record, or of zeros if it has none.
u64 find_record(const u64 id, const u64 kind)
{
    bool is_sampler = kind == KIND_SAMPLER;
    u64 upper = id >> INDEX_BITS;
    u64 bucket = kind * BUCKETS + (id + CHOOSE(is_sampler, upper * SPREAD, 0) & BUCKETS - 1);
    // A bare index matches any generation. For a sampler it has a record of its own.
    u64 mask = CHOOSE(EITHER(upper != 0, is_sampler), ~0ul, INDEX_MASK);
    u64 link = header.buckets + bucket * 8, at;
    [[dont_unroll]] while (true)
    {
        u64 next = Word(link).value;
        at = CHOOSE(next != 0, next, header.zeros);
        // `next` is a record's second word.
        link = at + 8;
        bool in_time = EITHER(is_sampler, BOTH(Record(at).since <= header.version, Record(at).from <= header.ticket));
        if (EITHER(next == 0, BOTH((Record(at).id & mask) == id, in_time))) break;
    }
    return at;
}

// Whether the resource is in the window of a bit set at `set`.
bool is_in(const u64 set, const u64 facts)
{
    u64 owner = facts >> OWNER_SHIFT;
    // Before the window this wraps, so both sides land on the zero word after it.
    u64 word = (owner >> 6) - header.forbidden_first;
    return (Word(set + MIN(word, header.forbidden_len) * 8).value >> (owner & 63) & 1) != 0;
}

// Gives the index to use, which is 0 after a fault, and in the high half the size of a buffer.
// `kind` is a constant at every call, so drivers drop the loads that it makes needless.
u64 check_id(const u64 site, const u64 id, const u64 kind, const u64 needs, const u64 capacity)
{
    u64 at = find_record(id, kind), index = id & INDEX_MASK, facts = Record(at).facts;
    bool is_buffer = kind == KIND_BUFFER, alive = header.ticket < Record(at).stamp;
    bool empty = EITHER(facts == 0, BOTH(is_buffer, Record(at).empty_from <= header.ticket));

    // A later test takes precedence.
    u64 code = CHOOSE(index < capacity, 0, PAST_TABLE);
    code = CHOOSE(BOTH(kind != KIND_SAMPLER, is_in(header.forbidden, facts)), FORBIDDEN, code);
    // A slot whose buffer is destroyed shows the default only once the table has emptied it.
    u64 shown = CHOOSE(facts == 0, header.missing, CHOOSE(empty, 0, facts));
    code = CHOOSE((shown & needs) == needs, code, MISMATCH);
    code = CHOOSE(alive, code, DESTROYED);
    code = CHOOSE(at != header.zeros, code, UNKNOWN_ID);

    // The use of an empty slot is no fault.
    if (all(bvec3(site != QUIET, code != 0, !BOTH(empty, alive))))
    {
        report(site, code, id, id, facts, 0);
        nulled = EITHER(nulled, is_buffer);
    }
    target = CHOOSE(BOTH(code == 0, !empty), facts >> TARGET_SHIFT & INDEX_MASK, 0);
    return CHOOSE(code == 0, CHOOSE(facts == 0, header.missing >> 32, Record(at).size) << 32 | index, 0);
}

// Gives `checked`, which is what check_id gave, or 0 if the resource may only be read.
u64 check_write(const u64 site, const u64 id, const u64 kind, const u64 checked)
{
    u64 result = checked;
    if (BOTH(header.forbidden_len != 0, checked != 0))
    {
        u64 facts = Record(find_record(id, kind)).facts;
        if (BOTH(facts != 0, is_in(header.forbidden + (header.forbidden_len + 1) * 8, facts)))
        {
            report(site, READ_ONLY, id, id, facts, 0);
            result = 0;
        }
    }
    return result;
}

// Gives the index by which to reach a buffer up to byte `end`. `checked` is what check_id gave.
u64 check_reach(const u64 site, const u64 id, const u64 checked, const u64 end)
{
    u64 size = checked >> 32;
    // An empty slot has no size, and a bad ID has been reported already.
    if (BOTH(size < end, size != 0)) report(site, PAST_DESCRIPTOR, id, id, 0, end);
    return CHOOSE(size < end, 0, checked & INDEX_MASK);
}

// `at..end` has to lie in the same buffer as `origin`, and `at` has to be aligned. Gives what to
// add to `at`: zero, or the way to the sink or the zeros. The other two components are the start
// and end of the buffer that was found last, which come back as `last` at the next call.
u64vec3 check_address(const u64 site, const u64 origin, const u64 at, const u64 end, const u64 align,
                      const u64 writes, const u64vec3 last)
{
    // An end that wrapped round must not look small.
    u64 low = MIN(origin, at), high = MAX(origin, end);
    high = MAX(high, at);
    bool aligned = (at & align - 1) == 0;
    u64 shift = 0, start = last.y, stop = last.z;
    if (!all(bvec3(start <= low, high <= stop, aligned)))
    {
        // Whichever node the search ends on, it is a buffer that may be used.
        u64 node = CHOOSE(writes != 0, header.write_root, header.root);
        bool inside;
        [[dont_unroll]] while (true)
        {
            start = Node(node).start;
            stop = Node(node).end;
            inside = BOTH(start <= low, high <= stop);
            // One load takes `below` or `above`.
            node = Word(node + CHOOSE(low < start, 16, 24)).value;
            if (EITHER(inside, node == 0)) break;
        }
        if (!BOTH(inside, aligned))
        {
            shift = CHOOSE(writes != 0, header.sink, header.zeros) - at;
            if (EITHER(!nulled, origin >= NULL_PAGE))
                report(site, CHOOSE(inside, MISALIGNED, BAD_ADDRESS), origin >> 8, origin, at, end);
        }
    }
    return u64vec3(shift, start, stop);
}

u64 last_target()
{
    return target;
}

// Sets the bits of a touch in the log.
void add_to_log(const u64 site, const u64 position, const u64 mask)
{
    u64 block = position >> BLOCK_SHIFT;
    uvec4 key = uvec4(header.command, site, block, block >> 31) | 0x80000000u;
    u64 slot = ((header.command << 24 | site) * SPREAD >> 8) + block;
    slot = slot * SPREAD >> 40;
    u64 entry = header.log + (slot & LOG_ENTRIES - 1) * (LOG_WORDS * 8), bits = mask << (position & 31);
    // Most accesses find their entry at once. They enter no loop, whose turns lavapipe rations.
    if (BOTH(mask != 0, any(notEqual(Key(entry).halves, key))))
    {
        // Whoever sets a half has matched those before it, so every key is one that was wanted.
        uint at = 0, tried = 0, fresh = 0;
        [[dont_unroll]] while (true)
        {
            uint wanted = mix(mix(key.x, key.y, at == 1), mix(key.z, key.w, at == 3), at > 1);
            entry = header.log + (slot & LOG_ENTRIES - 1) * (LOG_WORDS * 8);
            uint before = atomicCompSwap(Half(entry + at * 4).value, 0, wanted);
            bool matches = EITHER(before == 0, before == wanted);
            fresh = mix(0u, uint(slot & LOG_ENTRIES - 1) + 1, BOTH(before == 0, at == 3));
            at = mix(0u, at + 1, matches);
            tried += mix(1u, 0u, matches);
            slot += CHOOSE(matches, 0, tried);
            if (EITHER(at == 4, tried == LOG_PROBES)) break;
        }
        // A new entry joins the list's chain. An access that found none is noted beside the chain.
        if (fresh != 0) Half(entry + 16).value = atomicExchange(Half(header.reports + LOG_HEAD * 8).value, fresh);
        if (at != 4) Lost(header.reports + LOG_LOST * 8).what = u64vec2(site + 1, position);
        bits = CHOOSE(at == 4, bits, 0);
    }
    u64 masks = entry + 20 + (position >> 5 & 15) * 4;
    if ((uint(bits) & ~Half(masks).value) != 0) atomicOr(Half(masks).value, uint(bits));
    // For a mask of one bit, drivers drop this.
    if (BOTH(mask > 1, bits >> 32 != 0)) atomicOr(Half(masks + 4).value, uint(bits >> 32));
}

// Notes that the command touched up to 32 positions, which `mask` counts from `position`.
void touch(const u64 site, const u64 position, const u64 mask)
{
    // lavapipe 26.2 runs on with no invocation active, and then loads the key from address 0. It
    // does skip a branch.
    [[dont_flatten]] if (header.log != 0) add_to_log(site, position, mask);
}

// Coordinates that do not fit in a position are outside any image that is followed.
void touch_texel(const u64 site, const u64 index, const u64 x, const u64 y, const u64 z)
{
    bool fits = BOTH(index != 0, ((x | y) >> 16 | z >> 12) == 0);
    touch(site, index << LOG_TARGET_SHIFT | z << 32 | y << 16 | x, CHOOSE(fits, 1, 0));
}

// `layer` and `lod` have a sign, and are in 256ths.
void touch_mips(const u64 site, const u64 index, const u64 layer, const u64 lod, const u64 kind)
{
    u64 level = CHOOSE(lod >> 63 != 0, 0, MIN(lod, 8192)), along = CHOOSE(layer >> 63 != 0, 0, layer);
    u64 mip = (level >> 8) + CHOOSE(kind == LOD_SAMPLED, level + 255 >> 8, 0);
    // A layer is rounded to the nearest, and a tie to the even one.
    touch_texel(site, index, along + 127 + (along >> 8 & 1) >> 8, mip, kind);
}

// The length of a table, as the command was recorded with it.
u64 capacity_of(const u64 table)
{
    return header.capacities[uint(table)];
}

// Never runs. The compiler drops what is not called.
void main()
{
    begin();
    check_reach(0, 0, check_write(0, 0, 0, check_id(0, 0, 0, 0, capacity_of(0))), 0);
    check_address(0, 0, 0, 0, 0, 0, u64vec3(0));
    touch_mips(0, last_target(), 0, 0, 0);
}
