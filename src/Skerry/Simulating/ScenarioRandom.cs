using Skerry.Kernels;

namespace Skerry.Simulating;

/// <summary>One Philox stream behind a reference, so that a seed gives the same data on every platform and in every release.</summary>
internal sealed class ScenarioRandom(long seed)
{
    private RandomStream stream = new RandomKey(seed).Stream(0);

    public double Uniform() => stream.Uniform();

    public double Normal() => stream.Normal();

    /// <summary>With rate 1.</summary>
    public double Gamma(double shape) => stream.Gamma(shape);

    public int Index(int count) => stream.Index(count);
}
