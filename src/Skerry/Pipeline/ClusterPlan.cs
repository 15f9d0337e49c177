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

    /// <summary>A wide table's views; once one is chosen, only that.</summary>
    public List<View> Views { get; set; } = [];

    /// <summary>What the search found in each view.</summary>
    public List<ClusterLadder> Ladders { get; set; } = [];

    public ViewSearch Search { get; } = new(study);

    /// <summary>The number of clusters for a wide table.</summary>
    public int Clusters { get; set; }

    public Survey Survey { get; set; } = new();

    public List<string> Warnings { get; } = [];

    /// <summary>A sentence for each decision, which becomes a note of the result.</summary>
    public List<string> Reasons { get; } = [];

    /// <summary>The table under the steps so far.</summary>
    public Table Prepare() => Preparer.Fit(Table, Steps, mixed: false).Prepared;
}
