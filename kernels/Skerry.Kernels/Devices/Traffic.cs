namespace Skerry.Kernels;

/// <summary>What the host has asked of a device.</summary>
internal sealed record Traffic
{
    public long Launches { get; set; }

    /// <summary>The reads that had to wait for a launch.</summary>
    public long Waits { get; set; }

    public long Writes { get; set; }

    public long BytesWritten { get; set; }

    public long Reads { get; set; }

    public long BytesRead { get; set; }

    /// <summary>The threads of the largest launch.</summary>
    public long MostThreads { get; set; }

    /// <summary>The most bytes that buffers took at once.</summary>
    public long MostHeld { get; set; }
}
