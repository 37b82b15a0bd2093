@group(0) @binding(0) var<storage, read_write> destination: array<u32>;
@group(0) @binding(1) var<storage, read> source: array<u32>;

@compute @workgroup_size(1)
fn bump() {
    destination[0] = destination[0] * 3u + 1u;
}

@compute @workgroup_size(1)
fn blend() {
    destination[0] = destination[0] * 5u + source[0];
}
