"""The signature checks and hashes that GOST 2015 cards contain, done by nettle with nothing else.

Taking the cards apart is not timed. Nothing here comes from ddcard.
"""
import concurrent.futures
import ctypes
import time

import pikepdf
from asn1crypto import cms, core, ocsp, parser, tsp  # importing tsp registers TSTInfo with cms

GMP, NETTLE, HOGWEED = map(ctypes.CDLL, ('libgmp.so.10', 'libnettle.so.8', 'libhogweed.so.6'))
HOGWEED.nettle_get_gost_gc512a.restype = ctypes.c_void_p
SIZE = 64
MPZ_SIZE = 16
CERTIFICATE_VALUES, REVOCATION_VALUES, TIME_STAMP = (
    f'1.2.840.113549.1.9.16.2.{number}' for number in (23, 24, 14))


class Answers(core.SequenceOf):
    _child_spec = ocsp.BasicOCSPResponse


class RevocationValues(core.Sequence):
    _fields = [('answers', Answers, {'explicit': 1})]


def items(der):
    """The encoding of each element inside DER."""
    rest, found = parser.parse(der)[4], []
    while rest:
        size = parser.peek(rest)
        found.append(rest[:size])
        rest = rest[size:]
    return found


def pair(data):
    """Two little-endian numbers as adjoining mpz_t, which is also a struct dsa_signature."""
    numbers = ctypes.create_string_buffer(2 * MPZ_SIZE)
    for index in range(2):
        value = int.from_bytes(data[index * SIZE:(index + 1) * SIZE], 'little')
        GMP.__gmpz_init_set_str(ctypes.byref(numbers, index * MPZ_SIZE), b'%x' % value, 16)
    return numbers


class Certificate:
    def __init__(self, der):
        self.body, _, signature = items(der)
        self.signature = signature[-2 * SIZE:]
        _, self.serial, _, self.issuer, _, self.subject, key = items(self.body)[:7]
        self.point = ctypes.create_string_buffer(32)
        x_y = pair(key[-2 * SIZE:])
        HOGWEED.nettle_ecc_point_init(self.point, ctypes.c_void_p(HOGWEED.nettle_get_gost_gc512a()))
        assert HOGWEED.nettle_ecc_point_set(self.point, x_y, ctypes.byref(x_y, MPZ_SIZE))


class Work:
    """What the cards contain, with each certificate or answer counted once however many carry it."""

    def __init__(self, paths):
        self.certificates, self.messages, self.checks = {}, [], {}
        for path in paths:
            with pikepdf.open(path) as card:
                files = card.Root.Names.EmbeddedFiles.Names
                original, signature = (files[index].EF.F.read_bytes() for index in (1, 3))
            self.messages.append(original)
            self.add_signature(cms.ContentInfo.load(signature)['content'])
        for certificate in self.certificates.values():
            if certificate.issuer != certificate.subject:
                self.add_check(certificate.body, certificate.signature, subject=certificate.issuer)

    def add_certificates(self, certificates):
        for der in items(certificates):
            if der not in self.certificates:
                self.certificates[der] = Certificate(der)

    def add_check(self, message, signature, **signer):
        (field, value), = signer.items()
        key = next(c for c in self.certificates.values() if getattr(c, field) == value)
        self.checks[signature] = message, key.point, pair(signature)

    def add_signer(self, signed_data):
        self.add_certificates(signed_data['certificates'].dump())
        signer = signed_data['signer_infos'][0]
        self.add_check(b'\x31' + signer['signed_attrs'].dump()[1:], signer['signature'].native,
                       serial=signer['sid'].chosen['serial_number'].dump())
        return signer

    def add_signature(self, signed_data):
        signer = self.add_signer(signed_data)
        values = {a['type'].dotted: a['values'][0].dump() for a in signer['unsigned_attrs']}
        if CERTIFICATE_VALUES in values:
            self.add_certificates(values[CERTIFICATE_VALUES])
        stamp = cms.ContentInfo.load(values[TIME_STAMP])['content']
        self.add_signer(stamp)
        self.messages += [signer['signature'].native, bytes(stamp['encap_content_info']['content'])]
        answer = RevocationValues.load(values[REVOCATION_VALUES])['answers'][0]
        self.add_certificates(items(items(answer.dump())[3])[0])
        self.add_check(answer['tbs_response_data'].dump(), answer['signature'].native,
                       serial=answer['certs'][0]['tbs_certificate']['serial_number'].dump())

    def run(self, threads=1):
        """Elapsed and processor seconds. Threads run side by side, as ctypes lets go of the lock."""
        start = time.perf_counter(), time.process_time()
        with concurrent.futures.ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda first: self.run_share(slice(first, None, threads)), range(threads)))
        return time.perf_counter() - start[0], time.process_time() - start[1]

    def run_share(self, share):
        state, digest = ctypes.create_string_buffer(512), ctypes.create_string_buffer(SIZE)

        def streebog(message):
            NETTLE.nettle_streebog512_init(state)
            NETTLE.nettle_streebog512_update(state, ctypes.c_size_t(len(message)), message)
            NETTLE.nettle_streebog512_digest(state, ctypes.c_size_t(SIZE), digest)

        for message in self.messages[share]:
            streebog(message)
        for message, key, signature in list(self.checks.values())[share]:
            streebog(message)
            if not HOGWEED.nettle_gostdsa_verify(key, ctypes.c_size_t(SIZE), digest, signature):
                raise ValueError('nettle refuses a signature')
