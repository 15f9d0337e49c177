using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Skerry.Kernels;

namespace Skerry.Tests.Support;

/// <summary>The machine's OpenCL device, which is PoCL in CI. Without one the test is skipped.</summary>
internal static partial class OpenCL
{
    private static readonly Lazy<string?> FirstId = new(() => DeviceCatalog.List()
        .FirstOrDefault(found => found.Id.StartsWith("opencl", StringComparison.Ordinal) && found.Problem is null)?.Id);

    private static readonly Lock Gate = new();
    private static DeviceBackend? shared;

    /// <summary>The value for --device.</summary>
    public static string Id
    {
        get
        {
            Assert.SkipWhen(FirstId.Value is null, "needs an OpenCL device with double precision");
            return FirstId.Value;
        }
    }

    /// <summary>Lends the one opened device, so that each kernel is compiled once for all tests. Do not dispose of it.</summary>
    public static void Use(Action<DeviceBackend> work)
    {
        lock (Gate)
        {
            shared ??= DeviceCatalog.Open(Id);
            var limits = shared.Limits;
            try
            {
                work(shared);
            }
            finally
            {
                shared.Limits = limits;
            }
        }
    }

    /// <summary>
    /// PoCL would compile each kernel again for every group size, and hide integer divisions by zero from the whole process.
    /// </summary>
    [ModuleInitializer]
    internal static void ConfigurePoCL()
    {
        if (OperatingSystem.IsLinux())
        {
            _ = SetNativeVariable("POCL_WORK_GROUP_SPECIALIZATION", "0", overwrite: 0);
            _ = SetNativeVariable("POCL_SIGFPE_HANDLER", "0", overwrite: 0);
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);
}
