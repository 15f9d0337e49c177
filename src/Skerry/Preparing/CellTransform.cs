using Skerry.Kernels;
using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>
/// What the kernels do to cells as they read them. Each array has a number for every sample, or is null for no such step.
/// </summary>
/// <param name="Steps">The part that is the same for all samples.</param>
/// <param name="Depths">What a sample is multiplied by, before any shift and log.</param>
/// <param name="Centres">What is then subtracted.</param>
/// <param name="Factors">What it is multiplied by last. NaN makes it missing.</param>
internal sealed record CellTransform(CellSteps Steps, float[]? Depths = null, float[]? Centres = null, float[]? Factors = null)
{
    public static CellTransform None { get; } = new(CellSteps.None);

    public static int PitchFor(int samples) => SingleLane.Pad(samples) + SingleLane.Widest;

    /// <summary>The three numbers of these samples, as a <see cref="LineView"/> reads them.</summary>
    public float[] Pack(ReadOnlySpan<int> samples)
    {
        var pitch = PitchFor(samples.Length);
        var packed = new float[3 * pitch];
        for (var slot = 0; slot < samples.Length; slot++)
        {
            packed[slot] = Depths?[samples[slot]] ?? 1;
            packed[pitch + slot] = Centres?[samples[slot]] ?? 0;
            packed[(2 * pitch) + slot] = Factors?[samples[slot]] ?? 1;
        }

        return packed;
    }

    /// <summary>One cell, by the kernels' own formula.</summary>
    public float Apply(int sample, float cell) =>
        Steps.Apply<SingleScalar>(cell, Depths?[sample] ?? 1, Centres?[sample] ?? 0, Factors?[sample] ?? 1).Value;
}
