using Skerry.Results;

namespace Skerry;

/// <summary>New samples placed in known classes, or in a new one.</summary>
public sealed class Discrimination
{
    /// <summary>The last of <see cref="Classes"/>, which stands for none of the others.</summary>
    public const string NewClass = "New";

    private readonly Membership membership;

    internal Discrimination(
        Membership membership, string[] classes, VariableImportance[] variables, BclustHyperparameters hyper,
        IReadOnlyList<string> notes, IReadOnlyList<string> warnings)
    {
        this.membership = membership;
        Classes = classes;
        Variables = variables;
        Hyper = hyper;
        Notes = notes;
        Warnings = warnings;
        Assignments = Array.ConvertAll(membership.Labels, label => classes[label]);
    }

    /// <summary>The new samples in input order, or their replicate groups.</summary>
    public IReadOnlyList<string> SampleIds => membership.Ids;

    /// <summary>The classes in order of first appearance, then <see cref="NewClass"/>.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>Each new sample's likeliest class.</summary>
    public IReadOnlyList<string> Assignments { get; }

    /// <summary>The log Bayes factors of each variable, overall and in each known class, from the training samples.</summary>
    public IReadOnlyList<VariableImportance> Variables { get; }

    /// <summary>The hyperparameters used, given or estimated from the training samples.</summary>
    public BclustHyperparameters Hyper { get; }

    /// <summary>What was decided about the training table, a line each.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What was suspect or left out, in either table.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal IEnumerable<Column> Columns => membership.Columns(Classes);

    /// <summary>The probability of each of <see cref="Classes"/> for one new sample.</summary>
    public ReadOnlySpan<double> Probabilities(int sample) => membership.Probabilities.AsSpan(sample * Classes.Count, Classes.Count);
}
