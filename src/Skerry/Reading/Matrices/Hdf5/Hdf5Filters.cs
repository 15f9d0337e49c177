using System.IO.Compression;
using System.Runtime.InteropServices;
using PureHDF.Filters;

namespace Skerry.Reading;

/// <summary>The two ways in which h5py compresses chunks. The library's own gzip skips the checksum, and it has no LZF.</summary>
internal static class Hdf5Filters
{
    /// <summary>Room for the checksum that an earlier filter may have added to a chunk.</summary>
    private const int SpareBytes = 8;

    private static readonly Lazy<bool> Registered = new(() =>
    {
        H5Filter.Register(new CheckedGzip());
        H5Filter.Register(new Lzf());
        return true;
    });

    public static void Register() => _ = Registered.Value;

    private static Memory<byte> Whole(byte[] unpacked, int count, FilterInfo info) => count >= info.ChunkSize && count < unpacked.Length
        ? unpacked.AsMemory(0, count)
        : throw new InvalidDataException("A compressed chunk does not unpack to its size.");

    /// <summary>Filters are registered for the whole process, so writing is passed on to the library's own.</summary>
    private sealed class CheckedGzip : IH5Filter
    {
        private readonly DeflateFilter plain = new();

        public ushort FilterId => plain.FilterId;

        public string Name => plain.Name;

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
            plain.GetParameters(chunkDimensions, typeSize, options);

        public Memory<byte> Filter(FilterInfo info)
        {
            if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
            {
                return plain.Filter(info);
            }

            var packed = MemoryMarshal.TryGetArray<byte>(info.Buffer, out var segment) ? segment : info.Buffer.ToArray();
            using var zlib = new ZLibStream(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
            var unpacked = GC.AllocateUninitializedArray<byte>(info.ChunkSize + SpareBytes);
            try
            {
                return Whole(unpacked, zlib.ReadAtLeast(unpacked, unpacked.Length, throwOnEndOfStream: false), info);
            }
            catch (InvalidDataException)
            {
                throw new InvalidDataException("A gzip chunk fails its check.");
            }
        }
    }

    /// <summary>A control byte under 32 is followed by that many bytes and one more; any other starts a copy of earlier output.</summary>
    private sealed class Lzf : IH5Filter
    {
        public ushort FilterId => 32_000;

        public string Name => "lzf";

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];

        public Memory<byte> Filter(FilterInfo info)
        {
            if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
            {
                throw new NotSupportedException("LZF can be read, and not written.");
            }

            ReadOnlySpan<byte> packed = info.Buffer.Span;
            var unpacked = GC.AllocateUninitializedArray<byte>(info.ChunkSize + SpareBytes);
            var count = 0;
            for (var at = 0; at < packed.Length;)
            {
                int control = packed[at++];
                if (control < 32)
                {
                    packed.Slice(at, control + 1).CopyTo(unpacked.AsSpan(count));
                    at += control + 1;
                    count += control + 1;
                    continue;
                }

                // The top three bits give the length, 7 meaning that a byte adds to it. The others, and a byte, give the distance.
                var length = 2 + (control >> 5) + (control >> 5 == 7 ? packed[at++] : 0);
                var distance = 1 + ((control & 31) << 8) + packed[at++];
                for (var end = count + length; count < end; count++)
                {
                    unpacked[count] = unpacked[count - distance];
                }
            }

            return Whole(unpacked, count, info);
        }
    }
}
