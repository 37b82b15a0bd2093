//! Scales an array on the GPU, through an address in a push constant.
use daxa::{shader::ShaderInfo, *};

include_shared!("shaders/hello_compute/shared.inl");

fn main() -> Result<()> {
    clap::Command::new("hello_compute").about("Scales an array on the GPU").get_matches();
    let device = Device::new(&DeviceInfo::new())?;
    let shader = device.compile_shader(&ShaderInfo::file("shaders/hello_compute/scale.glsl"))?;
    // SAFETY: the shader touches only the `count` values that it is given.
    let pipeline = unsafe { device.create_compute_pipeline(&ComputePipelineInfo::new(shader)) }?;
    let buffer = device.create_buffer(&BufferInfo::new(16).name("values"))?;
    device.write_buffer(buffer, &[1.0_f32, 2.0, 3.0, 4.0])?;
    let values = device.buffer_device_address(buffer)?.into();
    let mut commands = device.create_command_recorder(&CommandRecorderInfo::new())?;
    commands.set_pipeline(&pipeline);
    commands.push_constant(&Push { values, count: 4, factor: 2.5 });
    commands.dispatch(1, 1, 1);
    device.submit(commands.finish()?)?;
    println!("{:?}", device.read_buffer::<f32>(buffer)?); // [2.5, 5.0, 7.5, 10.0]
    device.destroy_buffer(buffer)
}
