using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>Shared memory, the collective operations of a group, and single-precision maths.</summary>
internal sealed class GroupCheck : IKernelCheck
{
    public string Name => "group operations and single precision";

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        const int Jobs = 2;
        const int Length = 144;
        float[] values = [.. Enumerable.Range(0, Jobs * Length).Select(i => i % 7 == 3 ? float.NaN : 5 * MathF.Sin(i))];
        using var input = backend.Borrow<float>(values);
        using var output = backend.Allocate(Jobs * GroupProbe.Results);
        return [.. InGroupsOf(32), .. InGroupsOf(64), .. InGroupsOf(256)];

        double[] InGroupsOf(int threads)
        {
            backend.Launch(new GroupProbe(backend.GroupSize(threads), Length), Jobs, input, output);
            return output.ToArray();
        }
    }
}
