//! The functions that instrumented code calls. Drivers inline them at every call, so they are small.

use rspirv::spirv::{Decoration, MemoryModel, Op, Scope, StorageClass};

use super::emit::{Const, Emitter, encode};
use super::module::{Id, Module};
use crate::checked::abi::{
    self, Code, Facts, Kind, NULL_PAGE, SPREAD, header, node, record, report,
};
use crate::id::INDEX_COUNT;

const INDEX_MASK: u64 = INDEX_COUNT as u64 - 1;
/// How many entries a report tries in each part of the table.
const PROBES: u64 = 8;

pub(super) struct Runtime {
    /// `(site, id, kind, needs, capacity)`. Gives the index to use, which is 0 after a fault, and
    /// in the high half the size of a buffer.
    pub(super) check_id: Id,
    /// `(site, id, checked, end)`, with what `check_id` gave. Gives the index to use.
    pub(super) check_reach: Id,
    /// `(site, origin, first, end, at, align, spare, &start, &end)`. `first..end` has to lie in the
    /// same buffer as `origin`, and `at` has to be aligned. Gives what to add to `at`: zero, or the
    /// way to the address `spare`. The two variables remember the last buffer that was found.
    pub(super) check_address: Id,
    report: Id,
    /// Copies the header into `header`. Each entry point calls it first.
    pub(super) start: Id,
    block: Id,
    header: [Id; header::WORDS],
    /// Set once a bad buffer ID has been turned into a null pointer, whose use is no second fault.
    nulled: Id,
}

impl Runtime {
    pub(super) fn declare(e: &mut Emitter) -> Self {
        let (len, words, block) = (e.constant32(header::WORDS as u32), e.fresh(), e.fresh());
        encode(&mut e.declarations, Op::TypeArray, &[words, e.u64, len]);
        encode(&mut e.declarations, Op::TypeStruct, &[block, words]);
        e.decorate(words, Decoration::ArrayStride, &[8]);
        e.decorate(block, Decoration::Block, &[]);
        encode(&mut e.decorations, Op::MemberDecorate, &[block, 0, Decoration::Offset as u32, 0]);
        encode(&mut e.decorations, Op::MemberDecorate, &[block, 0, Decoration::NonWritable as u32]);
        let block = e.global(StorageClass::StorageBuffer, block, None);
        e.decorate(block, Decoration::DescriptorSet, &[abi::HEADER_SET]);
        e.decorate(block, Decoration::Binding, &[abi::HEADER_BINDING]);
        let [check_id, check_reach, check_address, report, start] = [(); 5].map(|()| e.fresh());
        let (header, nulled) = (std::array::from_fn(|_| e.private()), e.private());
        Self { check_id, check_reach, check_address, report, start, block, header, nulled }
    }

    pub(super) fn define(&self, e: &mut Emitter, module: &Module<'_>) {
        let model = module.declarations().iter().find(|it| it.op == Op::MemoryModel);
        // Under Vulkan's memory model the device scope needs a feature, and one list needs less.
        let vulkan = model.is_some_and(|it| it.arg(1) == MemoryModel::Vulkan as u32);
        self.define_report(e, if vulkan { Scope::QueueFamily } else { Scope::Device });
        self.define_start(e);
        self.define_check_id(e);
        self.define_check_reach(e);
        self.define_check_address(e);
    }

    pub(super) fn header(&self, e: &mut Emitter, word: usize) -> Id {
        e.get(self.header[word])
    }

    fn define_start(&self, e: &mut Emitter) {
        e.function(self.start, [], |e, []| {
            let ty = e.pointer(StorageClass::StorageBuffer, e.u64);
            for (variable, word) in self.header.into_iter().zip(0..) {
                let chain = [self.block, e.constant32(0), e.constant32(word)];
                let pointer = e.value(Op::AccessChain, ty, &chain);
                let value = e.get(pointer);
                e.set(variable, value);
            }
            e.constant(0)
        });
    }

    /// `kind` is a constant at every call, so drivers drop the loads that it makes needless.
    fn define_check_id(&self, e: &mut Emitter) {
        e.function(self.check_id, [e.u64; 5], |e, [site, id, kind, needs, capacity]| {
            let (found, record) = self.find_record(e, id, kind);
            let index = e.and(id, Const(INDEX_MASK));

            let (ticket, stamp) = (self.header(e, header::TICKET), e.read(record, record::STAMP));
            let (facts, empty_from) =
                (e.read(record, record::FACTS), e.read(record, record::EMPTY_FROM));
            let [buffer, sampler] =
                [Kind::Buffer, Kind::Sampler].map(|it| e.eq(kind, Const(it as u64)));
            let (blank, emptied) = (e.eq(facts, Const(0)), e.le(empty_from, ticket));
            let emptied = e.both(buffer, emptied);
            let empty = e.either(blank, emptied);
            let missing = self.header(e, header::MISSING);
            let offered = e.select(empty, missing, facts);
            let met = e.and(offered, needs);

            // A later test takes precedence.
            let mut code = e.constant(0);
            let mut unless = |e: &mut Emitter, holds, failure: Code| {
                code = e.select(holds, code, Const(failure as u64));
                code
            };
            let (in_table, fits) = (e.lt(index, capacity), e.eq(met, needs));
            let (allowed, alive) = (self.is_allowed(e, facts), e.lt(ticket, stamp));
            let allowed = e.either(sampler, allowed);
            unless(e, in_table, Code::PastTable);
            unless(e, allowed, Code::Forbidden);
            unless(e, fits, Code::Mismatch);
            unless(e, alive, Code::Destroyed);
            let code = unless(e, found, Code::UnknownId);

            let (passed, excused) = (e.eq(code, Const(0)), e.both(empty, alive));
            let quiet = e.either(passed, excused);
            let faulty = e.not(quiet);
            e.when(faulty, |e| {
                let zero = e.constant(0);
                e.call(self.report, &[site, code, id, id, facts, zero]);
                let before = e.get(self.nulled);
                let nulled = e.select(buffer, Const(1), before);
                e.set(self.nulled, nulled);
            });
            let size = e.read(record, record::SIZE);
            let size = e.shl(size, Const(32));
            let checked = e.or(size, index);
            e.select(passed, checked, Const(0))
        });
    }

    /// Whether the ID has a record, and its address or that of zeros. See [`Kind::bucket`].
    fn find_record(&self, e: &mut Emitter, id: Id, kind: Id) -> (Id, Id) {
        let link = e.local();
        let (upper, sampler) = (e.shr(id, Const(20)), e.eq(kind, Const(Kind::Sampler as u64)));
        let spread = e.mul(upper, Const(SPREAD));
        let spread = e.select(sampler, spread, Const(0));
        let bucket = e.add(id, spread);
        let (bucket, first) =
            (e.and(bucket, Const(record::BUCKETS - 1)), e.mul(kind, Const(record::BUCKETS)));
        let bucket = e.add(first, bucket);
        let (buckets, offset) = (self.header(e, header::BUCKETS), e.mul(bucket, Const(8)));
        let head = e.add(buckets, offset);
        e.set(link, head);

        // A bare index matches any generation. For a sampler it has a record of its own.
        let whole = e.ne(upper, Const(0));
        let whole = e.either(whole, sampler);
        let mask = e.select(whole, Const(u64::MAX), Const(INDEX_MASK));
        let (zeros, version) = (self.header(e, header::ZEROS), self.header(e, header::VERSION));
        e.until(|e| {
            let from = e.get(link);
            let next = e.read(from, 0);
            let (found, at_end) = (e.ne(next, Const(0)), e.eq(next, Const(0)));
            let record = e.select(found, next, zeros);
            let onward = e.add(record, Const(record::NEXT as u64 * 8));
            e.set(link, onward);
            let (key, since) = (e.read(record, record::ID), e.read(record, record::SINCE));
            let key = e.and(key, mask);
            let (same, in_time) = (e.eq(key, id), e.le(since, version));
            let in_time = e.either(sampler, in_time);
            let matches = e.both(same, in_time);
            (e.either(matches, at_end), (found, record))
        })
    }

    fn is_allowed(&self, e: &mut Emitter, facts: Id) -> Id {
        let owner = e.shr(facts, Const(Facts::OWNER_SHIFT));
        let [set, first, len] = [header::FORBIDDEN, header::FORBIDDEN_FIRST, header::FORBIDDEN_LEN]
            .map(|word| self.header(e, word));
        let word = e.shr(owner, Const(6));
        // Before the window this wraps, so both sides land on the zero word after it.
        let word = e.sub(word, first);
        let word = e.min(word, len);
        let offset = e.mul(word, Const(8));
        let address = e.add(set, offset);
        let (bits, shift) = (e.read(address, 0), e.and(owner, Const(63)));
        let bit = e.shr(bits, shift);
        let bit = e.and(bit, Const(1));
        e.eq(bit, Const(0))
    }

    fn define_check_reach(&self, e: &mut Emitter) {
        e.function(self.check_reach, [e.u64; 4], |e, [site, id, checked, end]| {
            let (size, index) = (e.shr(checked, Const(32)), e.and(checked, Const(INDEX_MASK)));
            // An empty slot has no size, and a bad ID has been reported already.
            let (past, real) = (e.lt(size, end), e.ne(size, Const(0)));
            let faulty = e.both(past, real);
            e.when(faulty, |e| {
                let (code, zero) = (e.constant(Code::PastDescriptor as u64), e.constant(0));
                e.call(self.report, &[site, code, id, id, zero, end]);
            });
            e.select(past, Const(0), index)
        });
    }

    fn define_check_address(&self, e: &mut Emitter) {
        let mut types = [e.u64; 9];
        types[7..].fill(e.pointer(StorageClass::Private, e.u64));
        e.function(self.check_address, types, |e, parameters| {
            let [site, origin, first, end, at, align, spare, known_start, known_end] = parameters;
            let (shift, cursor) = (e.local(), e.local());
            e.set(shift, Const(0));
            let (low, high) = (e.min(origin, first), e.max(origin, end));
            // An end that wrapped round must not look small.
            let high = e.max(high, at);
            let holds = |e: &mut Emitter, start, end| {
                let (from, to) = (e.le(start, low), e.le(high, end));
                e.both(from, to)
            };
            let odd_bits = e.sub(align, Const(1));
            let odd_bits = e.and(at, odd_bits);
            let aligned = e.eq(odd_bits, Const(0));
            let known = [e.get(known_start), e.get(known_end)];
            let known = holds(e, known[0], known[1]);
            let fine = e.both(known, aligned);
            let unsure = e.not(fine);
            e.when(unsure, |e| {
                let root = self.header(e, header::ROOT);
                e.set(cursor, root);
                let (inside, start, stop) = e.until(|e| {
                    let here = e.get(cursor);
                    let (start, stop) = (e.read(here, node::START), e.read(here, node::END));
                    let below = e.lt(low, start);
                    let [down, up] = [node::BELOW, node::ABOVE].map(|word| Const(word as u64 * 8));
                    let link = e.select(below, down, up);
                    let link = e.add(here, link);
                    let next = e.read(link, 0);
                    e.set(cursor, next);
                    let (inside, at_end) = (holds(e, start, stop), e.eq(next, Const(0)));
                    (e.either(inside, at_end), (inside, start, stop))
                });
                // Whichever node the search ended on, it is a buffer that may be used.
                e.set(known_start, start);
                e.set(known_end, stop);
                let fine = e.both(inside, aligned);
                let faulty = e.not(fine);
                e.when(faulty, |e| {
                    let way = e.sub(spare, at);
                    e.set(shift, way);
                    let (nulled, real) = (e.get(self.nulled), e.le(Const(NULL_PAGE), origin));
                    let own_fault = e.eq(nulled, Const(0));
                    let own_fault = e.either(own_fault, real);
                    e.when(own_fault, |e| {
                        let [odd, bad] =
                            [Code::Misaligned, Code::BadAddress].map(|it| Const(it as u64));
                        let (code, first) =
                            (e.select(inside, odd, bad), e.select(inside, at, first));
                        let neighbourhood = e.shr(origin, Const(8));
                        e.call(self.report, &[site, code, neighbourhood, origin, first, end]);
                    });
                });
            });
            e.get(shift)
        });
    }

    /// Faults share an entry if they have the same place and `group`.
    fn define_report(&self, e: &mut Emitter, scope: Scope) {
        e.function(self.report, [e.u64; 6], |e, [site, code, group, subject, first, second]| {
            let (attempt, written) = (e.local(), e.local());
            e.set(attempt, Const(0));
            let (scope, relaxed) = (e.constant32(scope as u32), e.constant32(0));
            let (zero, one) = (e.constant32(0), e.constant32(1));
            let (table, number) = (self.header(e, header::REPORTS), self.header(e, header::SCOPE));
            let (site, number) =
                (e.shl(site, Const(report::SITE_SHIFT)), e.shl(number, Const(report::SCOPE_SHIFT)));
            let place = e.or(site, number);
            let place = e.or(place, code);
            let group = e.mul(group, Const(SPREAD));
            let particular = e.add(place, group);

            let entry = e.until(|e| {
                let tried = e.get(attempt);
                let next = e.add(tried, Const(1));
                e.set(attempt, next);
                let (early, last) = (e.lt(tried, Const(PROBES)), e.eq(tried, Const(2 * PROBES)));
                let hash = e.select(early, particular, place);
                let folded = e.shr(hash, Const(29));
                let hash = e.xor(hash, folded);
                let hash = e.mul(hash, Const(SPREAD));
                let (key, slot) = (e.shr(hash, Const(32)), e.shr(hash, Const(54)));
                let key = e.or(key, Const(1));
                let key = e.narrow(key);
                let slot = e.add(slot, tried);
                let slot = e.and(slot, Const(report::PART - 1));
                let part = e.select(early, Const(0), Const(report::PART));
                let slot = e.add(part, slot);
                let slot = e.select(last, Const(report::LAST as u64), slot);
                let offset = e.mul(slot, Const(report::WORDS as u64 * 8));
                let entry = e.add(table, offset);

                let pointer = e.pointer_at(e.u32, entry, report::KEY_AND_COUNT * 8);
                let operands = [pointer, scope, relaxed, relaxed, key, zero];
                let before = e.value(Op::AtomicCompareExchange, e.u32, &operands);
                let (free, ours) = (e.eq(before, zero), e.eq(before, key));
                let taken = e.either(free, ours);
                (e.either(taken, last), entry)
            });
            let count = e.pointer_at(e.u32, entry, report::KEY_AND_COUNT * 8 + 4);
            let before = e.value(Op::AtomicIAdd, e.u32, &[count, scope, relaxed, one]);
            let is_first = e.eq(before, zero);
            e.when(is_first, |e| {
                // One store in a loop compiles much faster than four.
                e.set(written, Const(report::PLACE as u64));
                e.until(|e| {
                    let (word, mut value) = (e.get(written), place);
                    for (other, number) in
                        [subject, first, second].into_iter().zip(report::SUBJECT..)
                    {
                        let chosen = e.eq(word, Const(number as u64));
                        value = e.select(chosen, other, value);
                    }
                    let (offset, next) = (e.mul(word, Const(8)), e.add(word, Const(1)));
                    let address = e.add(entry, offset);
                    e.write(address, value);
                    e.set(written, next);
                    (e.eq(next, Const(report::WORDS as u64)), ())
                });
            });
            e.constant(0)
        });
    }
}
