using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>Compares a kernel's numbers on a back end with those of the CPU's one-double lane.</summary>
internal static class SelfTest
{
    /// <summary>Lanes add in different orders, and a driver may fuse a product with a sum.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>The same for a kernel that works in single precision.</summary>
    public const double SingleTolerance = 2e-5;

    public static IReadOnlyList<int> SimdWidths { get; } = [512, 256, 128];

    /// <summary>The checks whose name contains a text, or all.</summary>
    /// <exception cref="SkerryException">There is none.</exception>
    public static List<IKernelCheck> Checks(string? only)
    {
        var checks = Discovery.All<IKernelCheck>()
            .Where(check => check.Name.Contains(only ?? "", StringComparison.OrdinalIgnoreCase)).ToList();
        Require.That(checks.Count > 0, $"--only matches no check: '{only}'.");
        return checks;
    }

    public static double[] Reference(IKernelCheck check)
    {
        using var plain = new CpuBackend(bits: 64);
        return check.Run(plain);
    }

    public static KernelVerdict Run(IKernelCheck check, Backend backend)
    {
        try
        {
            return Compare(check.Name, backend.Name, Reference(check), check.Run(backend), check.Tolerance);
        }
        catch (DeviceException failure)
        {
            return new KernelVerdict(check.Name, backend.Name, null, failure.Message);
        }
    }

    public static KernelVerdict Compare(string kernel, string device, double[] expected, double[] actual, double tolerance = Tolerance)
    {
        if (expected.Length != actual.Length)
        {
            return new KernelVerdict(kernel, device, null, $"it gave {Text.Count(actual.Length, "value")}, not {expected.Length}");
        }

        var differences = expected.Zip(actual, Difference).ToList();
        var first = differences.FindIndex(difference => difference > tolerance);
        var wrong = differences.Count(difference => difference > tolerance);
        return new KernelVerdict(kernel, device, differences.Max(), first < 0 ? null : Text.Invariant(
            $"{wrong} of {expected.Length} values differ; value {first} is {actual[first]:R}, not {expected[first]:R}"));
    }

    /// <summary>Relative above 1 and absolute below. NaN equals nothing, not even NaN.</summary>
    private static double Difference(double expected, double actual) => expected == actual ? 0
        : double.IsFinite(expected) && double.IsFinite(actual) ? Math.Abs(actual - expected) / Math.Max(1, Math.Abs(expected))
        : double.PositiveInfinity;
}
