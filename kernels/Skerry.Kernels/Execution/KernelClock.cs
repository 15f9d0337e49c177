using System.Diagnostics;

namespace Skerry.Kernels;

/// <summary>The time that the host has spent running kernels, or waiting for a device to run them.</summary>
internal sealed class KernelClock
{
    private long ticks;

    public double Seconds => (double)Interlocked.Read(ref ticks) / Stopwatch.Frequency;

    /// <summary>Adds the time since a <see cref="Stopwatch.GetTimestamp"/>.</summary>
    public void AddSince(long timestamp) => Interlocked.Add(ref ticks, Stopwatch.GetTimestamp() - timestamp);
}
