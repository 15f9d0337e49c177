using Skerry.Compute;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>What the stages of <see cref="ClusterPipeline"/> have decided so far.</summary>
internal sealed class ClusterPlan(Study study, ClusterOptions asked, CancellationToken cancellation)
{
    /// <summary>As read.</summary>
    public Table Table => study.Table;

    public Study Study => study;

    public Machine Machine => study.Machine;

    public ClusterOptions Asked => asked;

    public CancellationToken Cancellation => cancellation;

    public int NumericVariables { get; } = study.Table.Variables.Count(variable => variable.IsNumeric);

    public PreparationOptions Steps { get; set; } = asked.Preparation;

    /// <summary>The chosen model's options; until a stage chooses one, what was asked.</summary>
    public SamplerOptions Model { get; set; } = asked;

    /// <summary>The table as the preparation stages last saw it, before any cap on its samples' lengths.</summary>
    public Table? Uncapped { get; set; }

    /// <summary>Why there is only one cluster; null if there may be more.</summary>
    public string? WhyOneCluster { get; set; }

    /// <summary>A sentence for each decision, which becomes a note of the result.</summary>
    public List<string> Reasons { get; } = [];

    /// <summary>The table under the steps so far.</summary>
    public Table Prepare() => Preparer.Fit(Table, Steps, mixed: false).Prepared;
}
