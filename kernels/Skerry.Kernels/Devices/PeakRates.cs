namespace Skerry.Kernels;

/// <summary>The most that a processor could do, from its description. A fused multiply-add counts as two operations.</summary>
/// <param name="Singles">Single-precision operations a second.</param>
/// <param name="Doubles">Double-precision operations a second.</param>
/// <param name="Threads">How many threads it needs at once to come near those.</param>
internal readonly record struct PeakRates(double Singles, double Doubles, double Threads)
{
    /// <summary>A GPU hides the wait for each result behind about this many threads for each of its lanes.</summary>
    private const int ThreadsPerLane = 4;

    /// <summary>AMD's cards for computing, by the names that its driver gives them.</summary>
    private static readonly string[] FastAtDoubles = ["gfx906", "gfx908", "gfx90a", "gfx94", "gfx95", "Data Center GPU Max"];

    /// <summary>Two units for fused multiply-adds in each core, at 3 GHz.</summary>
    public static PeakRates OfCpu(int cores, int bits) => Of(cores, megahertz: 3000, 2 * bits / 32, 2 * bits / 64) with { Threads = cores };

    /// <summary>Cards for computing run doubles at half the rate of singles, and the rest at a 32nd or a 64th.</summary>
    public static PeakRates OfNvidia(int major, int minor, int multiprocessors, int megahertz)
    {
        var (singleLanes, doubleLanes) = (major, minor) switch
        {
            (6 or 7 or 8, 0) => (64, 32),
            (9 or 10, 0) => (128, 64),
            (7, _) => (64, 2),
            ( < 7, _) => (128, 4),
            _ => (128, 2),
        };
        return Of(multiprocessors, megahertz, singleLanes, doubleLanes);
    }

    /// <summary>OpenCL says little of what a compute unit is, so an unknown one is taken to be small and slow at doubles.</summary>
    public static PeakRates OfOther(string name, bool isAmd, int units, int megahertz)
    {
        var lanes = isAmd ? 64 : 8;
        var isFast = Array.Exists(FastAtDoubles, model => name.Contains(model, StringComparison.Ordinal));
        return Of(units, megahertz, lanes, isFast ? lanes / 2.0 : lanes / 32.0);
    }

    private static PeakRates Of(int units, int megahertz, int singleLanes, double doubleLanes) => new(
        2e6 * megahertz * units * singleLanes, 2e6 * megahertz * units * doubleLanes, (double)ThreadsPerLane * units * singleLanes);
}
