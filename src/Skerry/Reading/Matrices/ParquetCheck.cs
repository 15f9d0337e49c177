using System.Buffers.Binary;
using Parquet.Meta;

namespace Skerry.Reading;

/// <summary>
/// Walks the footer and the page headers of a Parquet file before the library does, since that believes any length and would loop or
/// allocate by it. Both are structures in Thrift's compact protocol: numbered fields, each with its type in the low half of a byte.
/// </summary>
internal sealed class ParquetCheck(Stream file)
{
    /// <summary>The footer's length and the signature.</summary>
    private const int TailBytes = 8;
    private const int DeepestNesting = 32;

    // The fields of a page header.
    private const int UnpackedSizeField = 2;
    private const int PackedSizeField = 3;

    private long end;

    private enum Wire
    {
        Stop,
        True,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
    }

    public void RequireFooter()
    {
        var tail = new byte[TailBytes];
        end = file.Length - TailBytes;
        file.Position = end;
        file.ReadExactly(tail);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        if (!tail.AsSpan().EndsWith("PAR1"u8) || length > end)
        {
            throw new InvalidDataException("It does not end as a Parquet file does.");
        }

        file.Position = end - length;
        SkipStruct(depth: 0, numbers: []);
        file.Position = 0;
    }

    /// <summary>The pages of a column must fill its place in the file, and unpack to no more than the footer says.</summary>
    public void RequirePages(ColumnMetaData column)
    {
        file.Position = column.DictionaryPageOffset is > 0 and var dictionary
            ? Math.Min(dictionary, column.DataPageOffset)
            : column.DataPageOffset;
        end = Math.Min(file.Length, file.Position + column.TotalCompressedSize);
        var numbers = new long[PackedSizeField + 1];
        while (file.Position < end)
        {
            Array.Fill(numbers, -1);
            SkipStruct(depth: 0, numbers);
            if (numbers[UnpackedSizeField] < 0 || numbers[UnpackedSizeField] > column.TotalUncompressedSize)
            {
                throw Fault();
            }

            Advance(numbers[PackedSizeField]);
        }
    }

    private static InvalidDataException Fault() => new("Its description of its own parts is not sound.");

    /// <summary>Keeps the whole numbers of the first fields, by their field numbers.</summary>
    private void SkipStruct(int depth, Span<long> numbers)
    {
        var field = 0L;
        for (var head = NextByte(); head != (int)Wire.Stop; head = NextByte())
        {
            field = head >> 4 == 0 ? Signed() : field + (head >> 4);
            var type = (Wire)(head & 0xf);
            if (type == Wire.Int && field >= 0 && field < numbers.Length)
            {
                numbers[(int)field] = Signed();
            }
            else if (type is not (Wire.True or Wire.False))
            {
                Skip(type, depth + 1);
            }
        }
    }

    /// <summary>Every value takes at least a byte, so no length can keep this going beyond the end.</summary>
    private void Skip(Wire type, int depth)
    {
        switch (depth <= DeepestNesting ? type : Wire.Stop)
        {
            case Wire.True or Wire.False or Wire.Byte:
                Advance(1);
                break;
            case Wire.Short or Wire.Int or Wire.Long:
                Unsigned();
                break;
            case Wire.Double:
                Advance(sizeof(double));
                break;
            case Wire.Binary:
                Advance((long)Unsigned());
                break;
            case Wire.List or Wire.Set:
                var head = NextByte();
                for (var left = head >> 4 == 0xf ? Unsigned() : (ulong)(head >> 4); left > 0; left--)
                {
                    Skip((Wire)(head & 0xf), depth + 1);
                }

                break;
            case Wire.Struct:
                SkipStruct(depth, numbers: []);
                break;
            default:
                // Parquet uses no maps.
                throw Fault();
        }
    }

    private void Advance(long bytes) => file.Position += bytes >= 0 && bytes <= end - file.Position ? bytes : throw Fault();

    private int NextByte() => file.Position < end ? file.ReadByte() : throw Fault();

    /// <summary>Seven bits to a byte, the lowest first.</summary>
    private ulong Unsigned()
    {
        var value = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = NextByte();
            value |= (ulong)(next & 0x7f) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw Fault();
    }

    /// <summary>The sign is in the lowest bit.</summary>
    private long Signed()
    {
        var value = Unsigned();
        return (long)(value >> 1) ^ -(long)(value & 1);
    }
}
