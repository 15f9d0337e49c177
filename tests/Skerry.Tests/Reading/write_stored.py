"""Writes the small matrix files in Stored/, each with the library that users' files come from.

Run it with anndata, h5py, pandas, pyarrow and scipy. Every file holds the matrix of counts() below, which MatrixFormatTests
computes again. Today's anndata no longer writes its older layouts, and Cell Ranger is not free, so h5py writes those.
"""
import datetime
import gzip
import io
import shutil
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from scipy import io as sio, sparse

CELLS, GENES = 24, 10
STORED = Path(__file__).parent / "Stored"
BARCODES = [f"cell{i}" for i in range(CELLS)]
IDS = [f"ENSG{j:05}" for j in range(GENES)]
SYMBOLS = [f"G{j}" for j in range(GENES)]
KIND_CODES = np.int8([-1 if i == 2 else i % 2 for i in range(CELLS)])
KINDS = ["B", "T é"]
FEATURE_TYPES = ["Antibody Capture" if j == 4 else "Gene Expression" for j in range(GENES + 1)]


def counts():
    return np.array([[(i + 2 * j) % 9 if (i + j) % 3 == 0 else 0 for j in range(GENES)] for i in range(CELLS)])


def with_antibody(values, antibody):
    return values[:4] + [antibody] + values[4:]


def features_by_barcodes():
    return sparse.csc_matrix(np.insert(counts(), 4, 500, axis=1).T)


def write_anndata():
    obs = pd.DataFrame({"kind": pd.Categorical.from_codes(KIND_CODES, KINDS)}, index=BARCODES)
    var = pd.DataFrame({"gene_symbols": SYMBOLS}, index=IDS)
    anndata.AnnData(sparse.csr_matrix(counts(), dtype="float32")).write_h5ad(STORED / "unnamed.h5ad")
    anndata.AnnData(sparse.csc_matrix(counts(), dtype="int64"), obs, var).write_h5ad(STORED / "csc-gzip.h5ad", compression="gzip")
    anndata.AnnData(counts().astype("float64"), obs, var).write_h5ad(STORED / "dense-lzf.h5ad", compression="lzf")

    obs["depth"] = np.float32([np.nan, 0.1] + [2] * (CELLS - 2))
    obs["age"] = pd.array([None] + [7] * (CELLS - 1), dtype="Int64")
    obs["kept"] = [i > 0 for i in range(CELLS)]
    obs["name"] = [f"n{i}" for i in range(CELLS)]
    whole = anndata.AnnData(sparse.csr_matrix(counts(), dtype="uint16"), obs, var)
    layered = anndata.AnnData(counts()[:, :6].astype("float32") / 2, obs, var[:6])
    layered.layers["thirds"] = sparse.csr_matrix(counts()[:, :6] / 3)
    layered.raw = whole
    layered.write_h5ad(STORED / "layers.h5ad")


def write_compressed(group, matrix, **options):
    for name in ("data", "indices", "indptr"):
        group.create_dataset(name, data=getattr(matrix, name), **options)


def write_old_anndata():
    with h5py.File(STORED / "version-0.6.h5ad", "w") as file:
        matrix = file.create_group("X")
        matrix.attrs.update(h5sparse_format="csr", h5sparse_shape=(CELLS, GENES))
        write_compressed(matrix, sparse.csr_matrix(counts(), dtype="float32"), chunks=(16,), compression="gzip")
        file["obs"] = np.rec.fromarrays([np.bytes_(BARCODES), KIND_CODES], names="index,kind")
        file["var"] = np.rec.fromarrays([np.bytes_(IDS), np.bytes_(SYMBOLS)], names="index,gene_symbols")
        file["uns/kind_categories"] = np.bytes_([kind.encode() for kind in KINDS])

    with h5py.File(STORED / "version-0.7.h5ad", "w") as file:
        file.create_dataset("X", data=counts().astype("float32"), chunks=(5, 4), compression="gzip", shuffle=True, fletcher32=True)
        file["obs/_index"], file["obs/kind"], file["obs/__categories/kind"] = BARCODES, KIND_CODES, KINDS
        file["obs/kind"].attrs["categories"] = file["obs/__categories/kind"].ref
        file["var/_index"], file["var/gene_symbols"] = IDS, SYMBOLS
        file["obs"].attrs.update({"_index": "_index", "column-order": ["kind"]})
        file["var"].attrs.update({"_index": "_index", "column-order": ["gene_symbols"]})


def write_10x_hdf5():
    with h5py.File(STORED / "10x-v3.h5", "w") as file:
        matrix = file.create_group("matrix")
        write_compressed(matrix, features_by_barcodes(), compression="gzip", shuffle=True)
        matrix["shape"], matrix["barcodes"] = np.int32([GENES + 1, CELLS]), np.bytes_(BARCODES)
        matrix["features/id"] = np.bytes_(with_antibody(IDS, "CD3"))
        matrix["features/name"] = np.bytes_(with_antibody(SYMBOLS, "CD3_TotalSeq"))
        matrix["features/feature_type"] = np.bytes_(FEATURE_TYPES)

    with h5py.File(STORED / "10x-v2.h5", "w") as file:
        genome = file.create_group("GRCh38")
        write_compressed(genome, sparse.csc_matrix(counts().T))
        genome["shape"], genome["barcodes"] = np.int32([GENES, CELLS]), np.bytes_(BARCODES)
        genome["genes"], genome["gene_names"] = np.bytes_(IDS), np.bytes_(SYMBOLS)


def write_10x_folder(name, matrix, features, features_name, suffix, prefix=""):
    market = io.BytesIO()
    sio.mmwrite(market, matrix)
    files = {
        "matrix.mtx": market.getvalue(),
        "barcodes.tsv": "".join(f"{barcode}\n" for barcode in BARCODES).encode(),
        features_name: "".join("\t".join(feature) + "\n" for feature in features).encode(),
    }
    (STORED / name).mkdir()
    for file, content in files.items():
        (STORED / name / (prefix + file + suffix)).write_bytes(gzip.compress(content, mtime=0) if suffix else content)


def write_parquet():
    frame = pd.DataFrame(counts(), index=BARCODES, columns=IDS)
    types = ["float64", "float32", "int64", "int32", "int16", "int8", "uint64", "uint32", "uint16", "uint8"]
    frame.astype(dict(zip(IDS, types))).to_parquet(STORED / "pandas.parquet", row_group_size=10)
    by_gene = pa.table({"gene": IDS} | dict(zip(BARCODES, counts().astype("float32"))))
    pq.write_table(by_gene, STORED / "genes-in-rows.parquet", compression="zstd", data_page_version="2.0", store_schema=False)
    mixed = pa.table({
        "id": ["007", "b", "c"],
        "x": [1.5, None, float("nan")],
        "colour": pa.array(["red", None, "blue"]).dictionary_encode(),
        "ill": [True, False, None],
        "day": [datetime.date(2020, 1, 2)] * 3,
        "nested": [[1], [], [2, 3]],
    })
    pq.write_table(mixed, STORED / "mixed.parquet", compression="gzip")


def main():
    shutil.rmtree(STORED, ignore_errors=True)
    STORED.mkdir()
    write_anndata()
    write_old_anndata()
    write_10x_hdf5()
    features = zip(with_antibody(IDS, "CD3"), with_antibody(SYMBOLS, "CD3_TotalSeq"), FEATURE_TYPES)
    write_10x_folder("10x-v3", features_by_barcodes(), features, "features.tsv", ".gz", prefix="GSM1_")
    write_10x_folder("10x-v2", sparse.csr_matrix(counts().T), zip(IDS, SYMBOLS), "genes.tsv", "")
    write_parquet()
    np.save(STORED / "c-order.npy", counts().astype("float64"))
    np.save(STORED / "fortran-order.npy", np.asfortranarray(counts().astype("int16")))


if __name__ == "__main__":
    main()
