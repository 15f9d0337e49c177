using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.BClass;

/// <summary>Every family, a looked-up column, gaps, dormant groups, and a split or a merge in each sweep.</summary>
internal sealed class BClassCheck : IKernelCheck
{
    public string Name => "bclass sweep";

    public double[] Run(Backend backend)
    {
        const int Samples = 19;
        var cells = new double[Samples, 5];
        var stream = new RandomKey(5).Stream(0);
        for (var i = 0; i < Samples; i++)
        {
            var group = i % 3;
            cells[i, 0] = i == 4 ? double.NaN : Math.Round(group * (6 + stream.Normal()));
            cells[i, 1] = (4 * group) + stream.Normal();
            cells[i, 2] = group == 0 ? 0 : stream.Index(2);
            cells[i, 3] = (5 * group) + stream.Index(3);
            cells[i, 4] = i == 15 ? double.NaN : i % 13;
        }

        VariableType[] types =
            [VariableType.Continuous, VariableType.Homoscedastic, VariableType.Categorical, VariableType.Count, VariableType.Ordinal];
        var table = new Table(cells, variables: [.. types.Select(type => new Variable(type.ToString(), type))]);
        var sampler = new BClassSampler(table, new BClassOptions { Groups = 5, SplitMergeEvery = 1 });
        return SamplerCheck.Run(backend, sampler, sweeps: 3, recordedOnly: true);
    }
}
