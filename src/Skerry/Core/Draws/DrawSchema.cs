namespace Skerry.Core;

/// <summary>The names of a draw's values: lp__, then the scalars, then the same parameters for each component in turn.</summary>
/// <param name="Scalars">Quantities that do not depend on how clusters are numbered.</param>
/// <param name="PerComponent">Each component's parameters, less the component's index: "mu.3" is written as mu.2.3 for cluster 2.</param>
internal sealed record DrawSchema(IReadOnlyList<string> Scalars, IReadOnlyList<string> PerComponent)
{
    /// <summary>The label-free quantities that the host adds to every draws file.</summary>
    public static IEnumerable<(string Name, Func<Draw, double> Of)> PartitionTraces =>
        [("occupied_clusters", draw => draw.Occupied()), ("largest_cluster", draw => draw.Sizes().Max())];

    /// <summary>How many of the first scalars count towards the verdict; by default all.</summary>
    public int MonitoredScalars { get; init; } = Scalars.Count;

    /// <summary>Where a component's parameters start in <see cref="Draw.Values"/>.</summary>
    public int Offset(int component) => 1 + Scalars.Count + (component * PerComponent.Count);

    /// <summary>The quantities by which convergence and precision are judged.</summary>
    public IEnumerable<(string Name, Func<Draw, double> Of)> Monitored() =>
        Scalars.Take(MonitoredScalars).Prepend("lp__").Select((name, at) => (name, (Func<Draw, double>)(draw => draw.Values[at])))
            .Concat(PartitionTraces);

    /// <summary>Every value's name in Stan's style and its place, with the elements of each parameter side by side.</summary>
    public IEnumerable<(string Name, int At)> Columns(int components)
    {
        var parameters = Enumerable.Range(0, components).SelectMany(k => PerComponent.Select((name, p) =>
        {
            var dot = name.IndexOf('.', StringComparison.Ordinal) is >= 0 and var found ? found : name.Length;
            return (Stem: name[..dot], Name: Text.Invariant($"{name[..dot]}.{k + 1}{name[dot..]}"), At: Offset(k) + p);
        }));
        return Scalars.Prepend("lp__").Select((name, at) => (name, at))
            .Concat(parameters.GroupBy(column => column.Stem).SelectMany(group => group.Select(column => (column.Name, column.At))));
    }
}
