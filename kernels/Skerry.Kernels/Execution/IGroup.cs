namespace Skerry.Kernels;

/// <summary>
/// One worker's place in a thread group, and what the group does together. Every worker must reach the same calls in the same order,
/// and each gets the result. Sums run in a fixed order. Only <see cref="Barrier"/> orders memory.
/// </summary>
internal interface IGroup
{
    int Rank { get; }

    /// <summary>A power of two.</summary>
    int Size { get; }

    /// <summary>Waits for the whole group, and makes what each worker wrote, to shared memory or a buffer, visible to the others.</summary>
    void Barrier();

    double Sum(double value);

    float Sum(float value);

    int Sum(int value);

    /// <summary>The sum over this worker's run of <paramref name="width"/> neighbours: a power of two, at most the group's size.</summary>
    double SumWithin(double value, int width);

    /// <inheritdoc cref="SumWithin(double, int)"/>
    float SumWithin(float value, int width);

    double Max(double value);

    /// <summary>The index that was given with the largest value; of equal values, the smallest index.</summary>
    int ArgMax(double value, int index, out double largest);

    /// <summary>The sum of the values of the workers of lower rank.</summary>
    double SumBefore(double value, out double total);

    /// <inheritdoc cref="SumBefore(double, out double)"/>
    int SumBefore(int value, out int total);

    /// <summary>The value that the worker of this rank gave.</summary>
    double Broadcast(double value, int rank);
}
