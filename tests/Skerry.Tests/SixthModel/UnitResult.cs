using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry.Tests.SixthModel;

internal sealed class UnitResult(FitContext context, Findings findings, PosteriorSummary posterior)
    : SamplerResult(context, findings, posterior, [])
{
    /// <summary>Beside the common files, one that the report knows how to draw.</summary>
    internal override IEnumerable<ResultFile> Files =>
    [
        .. base.Files,
        new ResultTable("grouping.csv", SampleIds.Count,
        [
            Column.Words("id", i => SampleIds[i]),
            .. Enumerable.Range(0, Clusters).Select(k => Column.Numbers($"g{k + 1}", i => Probabilities(i)[k])),
        ]),
    ];
}
