using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>The size of a job, as far as the choice of device goes, and the time that it is predicted to take.</summary>
/// <param name="Operations">Roughly, its floating-point operations in all.</param>
/// <param name="Parallelism">How many threads it could keep busy at once.</param>
internal readonly record struct Workload(double Operations, double Parallelism)
{
    /// <summary>The share of its peak that a processor of either kind is taken to reach.</summary>
    private const double Efficiency = 0.2;

    /// <summary>What the bus to a card carries from ordinary memory.</summary>
    private const double BytesPerSecond = 6e9;

    private const double SecondsPerLaunch = 1e-5;

    /// <summary>The share of the operations that are in single precision.</summary>
    public double SingleShare { get; init; }

    /// <summary>The bytes that go to a device or come back.</summary>
    public double BytesMoved { get; init; }

    /// <summary>The bytes that must be on a device at once. A table that can go through in pieces is no part of them.</summary>
    public double BytesHeld { get; init; }

    /// <summary>The launches that must follow one another.</summary>
    public double Launches { get; init; }

    public double SecondsOnCpu(PeakRates cpu) => Arithmetic(cpu);

    /// <summary>On a GPU that is open, with its kernels loaded.</summary>
    public double SecondsOnGpu(PeakRates gpu) => Arithmetic(gpu) + (BytesMoved / BytesPerSecond) + (Launches * SecondsPerLaunch);

    private double Arithmetic(PeakRates rates)
    {
        var atPeak = Operations * ((SingleShare / rates.Singles) + ((1 - SingleShare) / rates.Doubles));
        return atPeak / Efficiency / Math.Min(Math.Max(Parallelism, 1) / rates.Threads, 1);
    }
}
