// Blanks the LLVM bitcode in the runtime's archive, which is the argument. Nothing reads it, and it would
// add 100 KB to the download. Every offset stays as it is.
import fs from "node:fs";
import process from "node:process";

const ARCHIVE_HEADER = 8;
const MEMBER_HEADER = 60;
const MODULE_HEADER = 8;
const NAME = "\x07.llvmbc";

const path = process.argv[2] ?? "";
const archive = fs.readFileSync(path);

/** @param {Buffer} module */
function blank(module) {
  for (let at = MODULE_HEADER; at < module.length; ) {
    // A section is its kind, its size in LEB128, and its contents.
    let [size, shift] = [0, 0];
    do {
      size += (module.readUInt8(++at) & 0x7f) << shift;
      shift += 7;
    } while (module.readUInt8(at) & 0x80);
    const contents = module.subarray(++at, at + size);
    if (contents.toString("latin1", 0, NAME.length) === NAME) contents.fill(0, NAME.length);
    at += size;
  }
}

for (let at = ARCHIVE_HEADER; at < archive.length; ) {
  const size = Number(archive.toString("latin1", at + 48, at + 58));
  const member = archive.subarray(at + MEMBER_HEADER, at + MEMBER_HEADER + size);
  if (member.toString("latin1", 0, 4) === "\0asm") blank(member);
  at += MEMBER_HEADER + size + (size % 2);
}
fs.writeFileSync(path, archive);
