using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Parquet.Data;

namespace Skerry.Reading;

/// <summary>One column of one row group, as numbers or as text. Numbers are held in single precision wherever that loses nothing.</summary>
internal sealed class ParquetColumn
{
    private float[]? singles;
    private double[]? doubles;

    /// <summary>Null for a column of numbers. A missing cell is empty.</summary>
    public string[]? Texts { get; private init; }

    /// <summary>A number; NaN if it is missing.</summary>
    public double this[int row] => singles is not null ? singles[row] : doubles![row];

    public static bool HoldsNumbers(Type type) => Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public static bool HoldsText(Type type) =>
        type == typeof(ReadOnlyMemory<char>) || type == typeof(bool) || type == typeof(DateTime) || type == typeof(Guid);

    /// <param name="data">The values that are present, and perhaps a level for each row: 0 if it is missing.</param>
    /// <param name="rows">The rows of the group.</param>
    /// <param name="mayHaveGaps">Whether there are levels.</param>
    public static ParquetColumn Of(RawColumnData data, int rows, bool mayHaveGaps)
    {
        ReadOnlySpan<int> levels = mayHaveGaps ? data.DefinitionLevels[..rows] : default;
        return data switch
        {
            RawColumnData<double> column => Numbers<double>(column.Values, levels, rows),
            RawColumnData<float> column => Numbers<float>(column.Values, levels, rows),
            RawColumnData<long> column => Numbers<long>(column.Values, levels, rows),
            RawColumnData<int> column => Numbers<int>(column.Values, levels, rows),
            RawColumnData<short> column => Numbers<short>(column.Values, levels, rows),
            RawColumnData<sbyte> column => Numbers<sbyte>(column.Values, levels, rows),
            RawColumnData<ulong> column => Numbers<ulong>(column.Values, levels, rows),
            RawColumnData<uint> column => Numbers<uint>(column.Values, levels, rows),
            RawColumnData<ushort> column => Numbers<ushort>(column.Values, levels, rows),
            RawColumnData<byte> column => Numbers<byte>(column.Values, levels, rows),
            RawColumnData<decimal> column => Numbers<decimal>(column.Values, levels, rows),
            RawColumnData<ReadOnlyMemory<char>> column => Words(column.Values, levels, rows, word => word.ToString().Trim()),
            RawColumnData<bool> column => Words(column.Values, levels, rows, flag => flag.ToString()),
            RawColumnData<Guid> column => Words(column.Values, levels, rows, id => id.ToString()),
            RawColumnData<DateTime> column => Words(column.Values, levels, rows, Spell),
            _ => throw new InvalidDataException("A column is not of the type that the schema gives."),
        };
    }

    private static string Spell(DateTime time) =>
        time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ParquetColumn Numbers<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> levels, int rows)
        where T : INumberBase<T>
    {
        var fitsSingle = true;
        foreach (var value in values[..(rows - levels.Count(0))])
        {
            var number = double.CreateTruncating(value);
            fitsSingle &= (float)number == number | double.IsNaN(number);
        }

        return fitsSingle
            ? new ParquetColumn { singles = Spread<T, float>(values, levels, rows) }
            : new ParquetColumn { doubles = Spread<T, double>(values, levels, rows) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TCell[] Spread<T, TCell>(ReadOnlySpan<T> values, ReadOnlySpan<int> levels, int rows)
        where T : INumberBase<T>
        where TCell : IFloatingPointIeee754<TCell>
    {
        var cells = GC.AllocateUninitializedArray<TCell>(rows);
        var next = 0;
        for (var row = 0; row < rows; row++)
        {
            cells[row] = levels.IsEmpty || levels[row] != 0 ? TCell.CreateTruncating(values[next++]) : TCell.NaN;
        }

        return cells;
    }

    private static ParquetColumn Words<T>(Span<T> values, ReadOnlySpan<int> levels, int rows, Func<T, string> spell)
    {
        var texts = new string[rows];
        var next = 0;
        for (var row = 0; row < rows; row++)
        {
            texts[row] = levels.IsEmpty || levels[row] != 0 ? spell(values[next++]) : "";
        }

        return new ParquetColumn { Texts = texts };
    }
}
