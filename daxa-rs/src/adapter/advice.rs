//! Where to find Vulkan on the user's system, and what to tell them if it is not there.

use std::path::PathBuf;

/// The systems that need advice of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum System {
    Windows,
    MacOs,
    Other,
}

impl System {
    pub(super) const THIS: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_vendor = "apple") {
        Self::MacOs
    } else {
        Self::Other
    };

    pub(super) fn driver_advice(self) -> &'static str {
        match self {
            Self::Windows => {
                "Install the current graphics driver from AMD, Intel or NVIDIA, which brings Vulkan \
                 with it. Those from Windows Update may lack it."
            }
            Self::MacOs => {
                "Install the Vulkan SDK, or Homebrew's vulkan-loader and molten-vk. Vulkan 1.3 \
                 takes MoltenVK 1.3 or later."
            }
            Self::Other => {
                "Install your GPU vendor's current Vulkan driver, and the loader libvulkan.so.1. \
                 With no GPU, Mesa's software driver lavapipe will do. On Debian, Ubuntu and Fedora \
                 its package is mesa-vulkan-drivers; Debian 12 needs that from bookworm-backports."
            }
        }
    }

    pub(super) fn layer_advice(self) -> &'static str {
        match self {
            Self::Windows => "install the Vulkan SDK",
            Self::MacOs => "install the Vulkan SDK or Homebrew's vulkan-validationlayers",
            Self::Other => {
                "install the Vulkan SDK or your distribution's package (vulkan-validationlayers on \
                 Debian and Ubuntu)"
            }
        }
    }

    /// Where the loader may be if the system does not find it by its usual name. `sdk` is the value
    /// of `VULKAN_SDK`.
    pub(super) fn loader_paths(self, sdk: Option<PathBuf>) -> Vec<PathBuf> {
        if self != Self::MacOs {
            return Vec::new();
        }
        // dyld looks in none of these by itself. The empty one stands for its own search.
        let sdk = sdk.filter(|sdk| sdk.is_absolute()).map(|sdk| sdk.join("lib"));
        let folders = ["", "/usr/local/lib", "/opt/homebrew/lib", "/opt/local/lib"];
        let folders: Vec<_> = sdk.into_iter().chain(folders.map(PathBuf::from)).collect();
        // MoltenVK alone works too, with no layers.
        let files = ["libvulkan.1.dylib", "libMoltenVK.dylib"];
        files.iter().flat_map(|file| folders.iter().map(move |folder| folder.join(file))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_linux_users_hear_of_debian() {
        for system in [System::Windows, System::MacOs, System::Other] {
            for advice in [system.driver_advice(), system.layer_advice()] {
                assert_eq!(advice.contains("Debian"), system == System::Other, "{advice}");
            }
        }
    }

    #[test]
    fn macos_tries_the_sdk_first_then_homebrew_and_bare_moltenvk_last() {
        let sdk = std::env::temp_dir().join("Vulkan SDK");
        let paths = System::MacOs.loader_paths(Some(sdk.clone()));
        let place = |path: &str| {
            paths.iter().position(|it| it.as_path() == std::path::Path::new(path)).unwrap()
        };
        assert_eq!(paths[0], sdk.join("lib/libvulkan.1.dylib"));
        assert!(place("/opt/homebrew/lib/libvulkan.1.dylib") < place("libMoltenVK.dylib"));
        assert!(place("/usr/local/lib/libvulkan.1.dylib") < place("libMoltenVK.dylib"));
        assert_eq!(System::Windows.loader_paths(Some(sdk)), [] as [PathBuf; 0]);
    }
}
