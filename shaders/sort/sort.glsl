// The three steps of one pass of a stable radix sort. Nothing here assumes a size of subgroup.
#include "shared.inl"
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require

DAXA_DECL_PUSH_CONSTANT(SortPush, push)
layout(local_size_x_id = 0) in;
layout(constant_id = 1) const uint STEP = 0;

#define LANE gl_SubgroupInvocationID
#define COUNT(digit, tile) deref_i(push.counts, (digit) * (push.tiles + 1) + (tile))

shared uint bins[DIGITS];

uint digit_of(Pair pair) { return (pair.key >> push.shift) % DIGITS; }

// Counts each digit in a tile.
void count(uint tile) {
    for (uint digit = LANE; digit < DIGITS; digit += gl_SubgroupSize) bins[digit] = 0;
    subgroupBarrier();
    uint end = min((tile + 1) * TILE, push.pairs);
    for (uint at = tile * TILE + LANE; at < end; at += gl_SubgroupSize)
        atomicAdd(bins[digit_of(deref_i(push.source, at))], 1);
    subgroupBarrier();
    for (uint digit = LANE; digit < DIGITS; digit += gl_SubgroupSize) COUNT(digit, tile) = bins[digit];
}

// Turns a digit's count in each tile into its count in all the tiles before that.
void scan(uint digit) {
    uint sum = 0;
    for (uint first = 0; first <= push.tiles; first += gl_SubgroupSize) {
        uint tile = first + LANE, own = 0;
        if (tile < push.tiles) own = COUNT(digit, tile);
        uint before = sum + subgroupExclusiveAdd(own);
        if (tile <= push.tiles) COUNT(digit, tile) = before;
        sum += subgroupAdd(own);
    }
}

// Moves the pairs of a tile to their places. Each bin holds the next place for its digit.
void scatter(uint tile) {
    uint sum = 0;
    for (uint digit = LANE; digit < DIGITS; digit += gl_SubgroupSize) {
        uint total = COUNT(digit, push.tiles);
        bins[digit] = sum + subgroupExclusiveAdd(total) + COUNT(digit, tile);
        sum += subgroupAdd(total);
    }
    uint end = min((tile + 1) * TILE, push.pairs);
    for (uint first = tile * TILE; first < end; first += gl_SubgroupSize) {
        bool is_there = first + LANE < end;
        Pair pair = deref_i(push.source, min(first + LANE, end - 1));
        uint digit = digit_of(pair);
        // The lanes with the same digit keep their order.
        uvec4 peers = subgroupBallot(is_there);
        for (uint bit = 1; bit < DIGITS; bit *= 2) {
            uvec4 ones = subgroupBallot((digit & bit) != 0);
            peers &= (digit & bit) != 0 ? ones : ~ones;
        }
        uint rank = subgroupBallotExclusiveBitCount(peers), all = subgroupBallotBitCount(peers);
        subgroupBarrier();
        uint place = bins[digit];
        subgroupBarrier();
        if (is_there && rank == 0) bins[digit] = place + all;
        if (is_there) deref_i(push.target, place + rank) = pair;
    }
}

void main() {
    // There are several only where the driver chooses the size.
    if (gl_SubgroupID != 0) return;
    if (STEP == 0) count(gl_WorkGroupID.x);
    if (STEP == 1) scan(gl_WorkGroupID.x);
    if (STEP == 2) scatter(gl_WorkGroupID.x);
}
