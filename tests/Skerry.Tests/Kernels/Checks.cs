using System.Collections.Concurrent;
using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>Every kernel check, as the rows of a theory. SKERRY_CHECK keeps those whose name contains it, for work on one kernel.</summary>
public static class Checks
{
    private static readonly ConcurrentDictionary<string, double[]> References = [];

    public static TheoryData<string> Names => [.. Chosen.Select(check => check.Name)];

    internal static IEnumerable<IKernelCheck> Chosen => Discovery.All<IKernelCheck>().Where(
        check => check.Name.Contains(Environment.GetEnvironmentVariable("SKERRY_CHECK") ?? "", StringComparison.OrdinalIgnoreCase));

    internal static IKernelCheck Named(string name) => Discovery.All<IKernelCheck>().Single(check => check.Name == name);

    /// <summary>Asserts that a check gives the numbers of the one-double lane.</summary>
    internal static void Agree(IKernelCheck check, Backend backend)
    {
        var expected = References.GetOrAdd(check.Name, _ => SelfTest.Reference(check));
        var verdict = SelfTest.Compare(check.Name, backend.Name, expected, check.Run(backend), check.Tolerance);
        Assert.True(verdict.Passed, $"{verdict.Kernel} on {verdict.Device}: {verdict.Failure}");
    }

    /// <summary>
    /// Lowers a device's limits so that groups are one warp, larger teams take a launch a step, and each job has its own.
    /// </summary>
    internal static void Cramp(DeviceBackend device) => device.Limits = device.Limits with { GroupSize = 32, BatchThreads = 1 };
}
