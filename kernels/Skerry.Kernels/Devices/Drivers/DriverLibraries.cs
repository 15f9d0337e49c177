using System.Reflection;
using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;

namespace Skerry.Kernels;

/// <summary>
/// Finds the libraries of CUDA and OpenCL for ILGPU. It would ask for libcuda.so and libOpenCL.so, which only development packages
/// install, and NVIDIA's toolkit has a stub of that name that hides the real driver.
/// </summary>
internal static unsafe class DriverLibraries
{
    /// <summary>What cuInit returns in the toolkit's stub.</summary>
    private const int StubLibrary = 34;

    private static readonly Lazy<(nint Handle, int Error)> Cuda = new(LoadCuda);
    private static readonly Lazy<nint> OpenCLHandle = new(LoadOpenCL);
    private static bool isOffered;

    /// <summary>The loaded library, or 0.</summary>
    public static nint OpenCL => OpenCLHandle.Value;

    /// <summary>Why the CUDA driver offers no device.</summary>
    public static string CudaProblem => Cuda.Value switch
    {
        (0, _) => $"no CUDA driver is installed ({CudaNames[0]} was not found)",
        (_, 0) => "the CUDA driver is installed, but offers no GPU to this process",
        (_, StubLibrary) => $"no CUDA driver is installed ({CudaNames[0]} is only the stub from NVIDIA's toolkit)",
        var (handle, error) => $"the CUDA driver is installed, but did not start: {Describe(handle, error)}",
    };

    /// <summary>Why OpenCL offers no device.</summary>
    public static string OpenCLProblem => OpenCL == 0
        ? $"no OpenCL library is installed ({OpenCLName} was not found)"
        : "the OpenCL library is installed, but no driver offers a device";

    /// <summary>The usual name, and then the places where drivers are installed, in case a stub comes first on the library path.</summary>
    private static string[] CudaNames => OperatingSystem.IsWindows() ? ["nvcuda.dll"] :
    [
        "libcuda.so.1", "/usr/lib/x86_64-linux-gnu/libcuda.so.1", "/usr/lib/aarch64-linux-gnu/libcuda.so.1", "/usr/lib64/libcuda.so.1",
        "/usr/lib/wsl/lib/libcuda.so.1",
    ];

    private static string OpenCLName => OperatingSystem.IsWindows() ? "OpenCL.dll"
        : OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL"
        : "libOpenCL.so.1";

    /// <summary>Makes ILGPU use these libraries. It must come before ILGPU's first call to a driver.</summary>
    public static void Offer()
    {
        lock (Cuda)
        {
            try
            {
                if (!isOffered)
                {
                    isOffered = true;
                    NativeLibrary.SetDllImportResolver(typeof(CudaAPI).Assembly, Resolve);
                }
            }
            catch (InvalidOperationException)
            {
                // The program that uses this library has told ILGPU where the drivers are.
            }
        }
    }

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path) => name.ToLowerInvariant() switch
    {
        "cuda" or "nvcuda" => Cuda.Value.Handle,
        "opencl" => OpenCL,
        _ => 0,
    };

    /// <summary>A simulator such as Oclgrind stands in under the name without a version.</summary>
    private static nint LoadOpenCL() =>
        NativeLibrary.TryLoad("libOpenCL.so", out var handle) || NativeLibrary.TryLoad(OpenCLName, out handle) ? handle : 0;

    /// <summary>The first library that is no stub, with what cuInit said of it. ILGPU drops that.</summary>
    private static (nint Handle, int Error) LoadCuda()
    {
        (nint Handle, int Error) found = default;
        foreach (var name in CudaNames)
        {
            if (NativeLibrary.TryLoad(name, out var handle) && NativeLibrary.TryGetExport(handle, "cuInit", out var init))
            {
                found = (handle, ((delegate* unmanaged<int, int>)init)(0));
                if (found.Error != StubLibrary)
                {
                    break;
                }
            }
        }

        return found;
    }

    private static string Describe(nint library, int error)
    {
        nint text = 0;
        if (NativeLibrary.TryGetExport(library, "cuGetErrorString", out var describe))
        {
            _ = ((delegate* unmanaged<int, nint*, int>)describe)(error, &text);
        }

        return $"{Marshal.PtrToStringUTF8(text) ?? "an unknown error"} (cuInit gave {error})";
    }
}
