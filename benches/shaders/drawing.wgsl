@group(0) @binding(0) var<storage, read> material: array<u32>;
@group(1) @binding(0) var<storage, read> constants: array<u32>;
@group(1) @binding(1) var streamed: texture_2d<u32>;
@group(1) @binding(2) var previous: texture_2d<u32>;
@group(1) @binding(3) var<storage, read_write> sums: array<u32>;
override VARIANT: u32 = 0u;

@vertex
fn place(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    let pixel = vec2f(vec2u(material[0] % 100u, material[0] / 100u));
    let corner = (pixel + 1.4 * vec2f(f32(vertex == 1u), f32(vertex == 2u))) / 50.0 - 1.0;
    return vec4f(corner.x, -corner.y, 0.0, 1.0);
}

@fragment
fn draw() -> @location(0) u32 {
    return material[1] + VARIANT;
}

@fragment
fn frame() -> @location(0) u32 {
    let at = vec2u(material[0] % 64u, 0u);
    let texels = textureLoad(streamed, at, 0).x + textureLoad(previous, at, 0).x;
    return material[1] + VARIANT + constants[material[2]] + texels;
}

// The first materials have the numbers from 0 up as their pixels, and serve to pass the word.
@compute @workgroup_size(1)
fn sum() {
    let word = material[0];
    var total = sums[word] * 3u;
    for (var x = 10u * word; x < 10u * word + 10u; x++) {
        total += textureLoad(previous, vec2u(x, 0u), 0).x;
    }
    sums[word] = total;
}
