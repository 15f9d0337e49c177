using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>Every kernel check, as the rows of a theory. SKERRY_CHECK keeps those whose name contains it, for work on one kernel.</summary>
public static class Checks
{
    public static string Filter { get; } = Environment.GetEnvironmentVariable("SKERRY_CHECK") ?? "";

    public static TheoryData<string> Names =>
        [.. Discovery.All<IKernelCheck>().Select(check => check.Name)
            .Where(name => name.Contains(Filter, StringComparison.OrdinalIgnoreCase))];

    internal static IKernelCheck Named(string name) => Discovery.All<IKernelCheck>().Single(check => check.Name == name);

    /// <summary>Asserts that a check gives the numbers of the one-double lane.</summary>
    internal static void Agree(IKernelCheck check, Backend backend)
    {
        var verdict = SelfTest.Compare(check.Name, backend.Name, SelfTest.Reference(check), check.Run(backend), check.Tolerance);
        Assert.True(verdict.Passed, $"{verdict.Kernel} on {verdict.Device}: {verdict.Failure}");
    }
}
