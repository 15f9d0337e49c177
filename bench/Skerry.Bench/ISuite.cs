namespace Skerry.Bench;

/// <summary>A named set of measurements that prints Markdown tables. Every implementation is found and can be run by name.</summary>
internal interface ISuite
{
    string Name { get; }

    string Description { get; }

    /// <summary>Whether it runs when no suite is named: true for the speed comparisons, false for the accuracy studies.</summary>
    bool IsDefault { get; }

    void Run();
}
