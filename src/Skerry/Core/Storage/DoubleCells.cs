namespace Skerry.Core;

/// <summary>Every cell in double precision, sample after sample. NaN is missing.</summary>
internal sealed class DoubleCells(double[] values, int samples, int variables) : CellStore(samples, variables)
{
    /// <summary>Exactly <see cref="CellStore.Count"/> long.</summary>
    public double[] Values { get; } = values;

    public override double At(int sample, int variable) => Values[(sample * Variables) + variable];

    public override ReadOnlySpan<double> Row(int sample) => Values.AsSpan(sample * Variables, Variables);

    public override void CopyRow(int sample, Span<double> destination) => Row(sample).CopyTo(destination);

    public override double[] Dense() => Values;
}
