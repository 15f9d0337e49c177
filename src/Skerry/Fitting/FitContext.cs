using Skerry.Compute;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Fitting;

/// <summary>What a model is given for one fit: the data, the machine, and the ways to speak to its caller.</summary>
internal sealed class FitContext(
    Job job, Machine machine, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
{
    private readonly List<string> warnings = [.. job.Data.Warnings];

    /// <summary>The prepared table. It has two samples or more, and no column is constant or wholly missing; a row may be.</summary>
    public Table Data => job.Data;

    public Preparation Preparation => job.Preparation;

    /// <summary>The engine's view of the data, for a model that takes components. <see cref="Data"/> is then slow to read.</summary>
    public PreparedView? View => job.View;

    public FitOptions Options => job.Options;

    public Machine Machine => machine;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Where chains are saved and found again; null for a fit in memory.</summary>
    public IChainStore? Chains { get; init; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What a result keeps of this fit. Take it after the work, since it names the device that was used.</summary>
    public FitRecord Record() => new(Options, Data, Preparation, machine.Name, warnings);

    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>Reports progress, and stops here if the fit was cancelled.</summary>
    public void Report(string stage, double fraction)
    {
        cancellation.ThrowIfCancellationRequested();
        ReportOnly(stage, fraction);
    }

    /// <summary>Reports progress, for a caller that must save its work before it stops.</summary>
    public void ReportOnly(string stage, double fraction) => progress?.Report(new FitProgress(stage, fraction));
}
