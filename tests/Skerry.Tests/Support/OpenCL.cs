using System.Runtime.CompilerServices;
using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Support;

/// <summary>The machine's first OpenCL device, which in CI is Intel's runtime for CPUs. Without one the test is skipped.</summary>
internal static class OpenCL
{
    private static readonly Lazy<string?> FirstId =
        new(() => DeviceCatalog.List("opencl").FirstOrDefault(found => found.Problem is null)?.Id);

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

    /// <summary>Lends the one opened device. Do not dispose of it.</summary>
    public static void Use(Action<DeviceBackend> work)
    {
        lock (Gate)
        {
            shared ??= DeviceCatalog.Open(Id, KernelCache.Default);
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

    /// <summary>The tests have a cache of their own, so that each kernel is compiled once for all of them.</summary>
    [ModuleInitializer]
    internal static void KeepOutOfTheUsersCache() =>
        Environment.SetEnvironmentVariable(KernelCache.Variable, Path.Combine(AppContext.BaseDirectory, "kernel-cache"));
}
